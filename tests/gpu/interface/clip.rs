//! The boxes that the GPU fits and clips, against plain `f64` geometry.

use antumbra::{Camera, CasterDesc, Frame, Light, MeshDesc, Part, Verdict};
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{DMat3, DVec3, Mat4, Vec3, dvec3, vec3};

use super::support::{Host, Random, camera, cube, matrix};

/// The z range of what is left of a frustum's 12 triangles over a rectangle. Its corners are in
/// light space, in the order of a cube's.
fn z_range(frustum: &[DVec3; 8], low: DVec3, high: DVec3) -> Option<(f64, f64)> {
    let inside: [&dyn Fn(DVec3) -> f64; 4] =
        [&|p| p.x - low.x, &|p| high.x - p.x, &|p| p.y - low.y, &|p| high.y - p.y];
    let mut left = Vec::new();
    for triangle in cube().1.chunks(3) {
        let mut polygon: Vec<_> = triangle.iter().map(|&at| frustum[at as usize]).collect();
        for inside in inside {
            let mut kept = Vec::new();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                kept.extend((inside(a) >= 0.0).then_some(a));
                let crosses = (inside(a) >= 0.0) != (inside(b) >= 0.0);
                kept.extend(crosses.then(|| a.lerp(b, inside(a) / (inside(a) - inside(b)))));
            }
            polygon = kept;
        }
        left.extend(polygon.iter().map(|point| (point.z, point.z)));
    }
    left.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The verdict and the far plane, for a box whose shadow ends at `bottom`.
fn oracle(frustum: &[DVec3; 8], low: DVec3, high: DVec3, bottom: f64) -> (Verdict, f64) {
    match z_range(frustum, low, high) {
        Some((min, max)) if min < high.z && max > bottom => (Verdict::Drawn, bottom.max(min)),
        Some((min, _)) if min < high.z => (Verdict::BeyondReach, f64::NAN),
        _ => (Verdict::OutOfView, f64::NAN),
    }
}

/// A camera, and its frustum's corners in the world.
fn random_camera(random: &mut Random) -> (Camera, [DVec3; 8]) {
    // Edges and planes that are parallel to the light need cameras along the axes.
    let rotation = if random.one_in(4) { glam::Quat::IDENTITY } else { random.rotation() };
    let world_from_view = Mat4::from_rotation_translation(rotation, random.point(50.0));
    let (near, far) = (random.scale(0.05, 2.0), random.scale(10.0, 300.0));
    let (half_height, aspect) = (random.scale(0.1, 1.5), random.between(0.5, 2.0));
    let is_flat = random.one_in(4);
    let (x, y) = (20.0 * half_height * aspect, 20.0 * half_height);
    let projection = match is_flat {
        true => vulkan::orthographic(-x, x, -y, y, near, far),
        false => vulkan::perspective(2.0 * half_height.atan(), aspect, near, far),
    };
    // From the matrices as they were rounded, which moves a distant far plane by centimetres.
    let view = world_from_view.inverse();
    let world_from_clip = (projection.as_dmat4() * view.as_dmat4()).inverse();
    let corner = |[x, y, z]: [f32; 3]| {
        world_from_clip.project_point3(vec3(2.0 * x, 2.0 * y, z + 0.5).as_dvec3())
    };
    (camera(view, projection), cube().0.map(corner))
}

#[test]
fn the_clip_agrees_with_twelve_clipped_triangles() {
    const SLACK: f64 = 2e-3;
    let (mut host, mut random) = (Host::new(), Random::new(1));
    // Room for every tile, so that none is dropped.
    host.configure(|settings| settings.texels_per_pixel = 0.01);
    let casters = host.add(&[Mat4::IDENTITY; 10]);
    let mut counts = std::collections::HashMap::new();
    for case in 0..2000 {
        let (camera, frustum) = random_camera(&mut random);
        let axis = random.pick(&[Vec3::X, -Vec3::X, Vec3::Y, -Vec3::Y, Vec3::Z, -Vec3::Z]);
        let sun = if random.one_in(4) { axis } else { random.point(1.0).normalize() };
        let boxes = casters.iter().map(|&caster| {
            // Toward the sun from somewhere in or around the frustum.
            let [u, v, w] = [(); 3].map(|()| f64::from(random.between(-0.2, 1.2)));
            let along = |at: usize| frustum[at].lerp(frustum[at + 1], u);
            let target = along(0).lerp(along(2), v).lerp(along(4).lerp(along(6), v), w * w * w);
            let centre = target.as_vec3() - sun * random.between(-20.0, 120.0);
            let size = [(); 3].map(|()| random.scale(0.1, 8.0)).into();
            let place = Mat4::from_scale_rotation_translation(size, random.rotation(), centre);
            let reach = random.one_in(2).then(|| random.scale(0.5, 200.0));
            let desc = reach.into_iter().fold(host.desc(place), CasterDesc::reach);
            host.shadows.set_caster(caster, &desc).unwrap();
            (place, reach)
        });
        let boxes: Vec<_> = boxes.collect();
        host.compute(&Frame::new(camera, Light::sun(sun)));

        let z = -sun.as_dvec3().normalize();
        let x = DVec3::Y.cross(z).try_normalize().unwrap_or(z.any_orthonormal_vector());
        let light_from_world = DMat3::from_cols(x, z.cross(x), z).transpose();
        let frustum = frustum.map(|corner| light_from_world * corner);
        for (&caster, (place, reach)) in casters.iter().zip(boxes) {
            let in_light = |point: Vec3| light_from_world * point.as_dvec3();
            let corners = cube().0.map(|corner| in_light(place.transform_point3(corner.into())));
            let low = corners.into_iter().reduce(DVec3::min).unwrap();
            let high = corners.into_iter().reduce(DVec3::max).unwrap();
            let reach = reach.map_or((12.0 * (high - low).max_element()).max(100.0), f64::from);
            let bottom = low.z.min(high.z - reach);
            let [smaller, larger] = [-SLACK, SLACK]
                .map(|slack| oracle(&frustum, low - slack, high + slack, bottom - slack));

            let report = host.report(caster);
            let context = format!("case {case}: {report:?}, not {smaller:?} to {larger:?}");
            let [a, b] = [0, 7].map(|at| in_light(report.corners[at].into()));
            let (first, last) = (a.min(b).with_z(a.z), a.max(b).with_z(b.z));
            assert!(last.abs_diff_eq(high, SLACK), "{context}");
            assert!(first.truncate().abs_diff_eq(low.truncate(), SLACK), "{context}");
            assert!([smaller.0, larger.0].contains(&report.verdict), "{context}");
            if smaller.0 == Verdict::Drawn {
                assert!((larger.1 - SLACK..smaller.1 + SLACK).contains(&first.z), "{context}");
            }
            *counts.entry(report.verdict).or_insert(0) += 1;
        }
    }
    assert!(counts.len() == 3 && counts.values().all(|&count| count > 1000), "{counts:?}");

    // The worked values: a far plane from the box's centre, or none if it is culled.
    let view = look_at_mat4(vec3(0.0, 2.0, 0.0), vec3(0.0, 2.0, -1.0), Vec3::Y);
    let camera = camera(view, vulkan::perspective(90f32.to_radians(), 1.0, 1.0, 50.0));
    for (centre, far_plane) in [
        (vec3(0.0, 1.0, -10.0), Some(-9.5)),
        (vec3(0.0, 30.0, -10.0), Some(-38.5)),
        (vec3(0.0, 1.0, 5.0), None),
        (vec3(0.0, -20.0, -10.0), None),
        (vec3(0.0, 150.0, -10.0), None),
    ] {
        let place = Mat4::from_translation(centre) * Mat4::from_scale(vec3(1.0, 2.0, 1.0));
        host.shadows.set_caster(casters[0], &host.desc(place).reach(100.0)).unwrap();
        host.compute(&Frame::new(camera, Light::sun(-Vec3::Y)));
        let report = host.report(casters[0]);
        let found = report.tile.map(|_| ((report.corners[0][1] - centre.y) * 1e3).round() / 1e3);
        assert_eq!(found, far_plane, "{centre}");
    }
}

#[test]
fn dynamic_bounds_hold_every_vertex_of_a_morphed_and_skinned_mesh() {
    const VERTICES: usize = 60;
    const JOINTS: usize = 300;
    let (mut host, mut random) = (Host::new(), Random::new(2));
    for influences in [1, 4, 7, 16] {
        let mut points = |radius| [(); VERTICES].map(|()| random.point(radius).to_array());
        let (positions, targets) = (points(1.0), [points(0.3), points(0.5)]);
        let indices: Vec<u32> = (0..VERTICES as u32).collect();
        let count = VERTICES * influences;
        let joints: Vec<u16> = (0..count).map(|_| random.0.u16(..JOINTS as u16)).collect();
        let weights: Vec<f32> = (0..count).map(|_| random.scale(0.01, 3.0)).collect();
        let morphs = targets.each_ref().map(|target| target.as_slice());
        let desc = MeshDesc::new(&positions, &indices).skin(&joints, &weights);
        let mesh = host.shadows.add_mesh(&desc.morph_targets(&morphs)).unwrap();
        let pose = host.shadows.add_pose(JOINTS as u32 + 2, 3).unwrap();
        let parts = [Part::new(mesh).first_joint(2).first_weight(1)];
        let caster = host.shadows.add_caster(&CasterDesc::from_parts(&parts).pose(pose)).unwrap();

        for _ in 0..10 {
            let mut affine = |radius| {
                let (scale, turn) = (random.point(2.0), random.rotation());
                Mat4::from_scale_rotation_translation(scale, turn, random.point(radius))
            };
            let palette: Vec<_> = (0..JOINTS + 2).map(|_| affine(3.0)).collect();
            let (place, blend) = (affine(20.0), random.point(2.0).to_array());
            let matrices: Vec<_> = palette.iter().copied().map(matrix).collect();
            host.shadows.set_pose(pose, &matrices).unwrap();
            host.shadows.set_morph_weights(pose, &blend).unwrap();
            host.shadows.set_transform(caster, &matrix(place)).unwrap();
            // A caster out of view reports its own box, uncut.
            let view = look_at_mat4(Vec3::Y * 1e3, Vec3::Y * 2e3, Vec3::X);
            let sky = camera(view, vulkan::perspective(1.0, 1.0, 1.0, 2.0));
            host.compute(&Frame::new(sky, Light::sun(random.point(1.0).with_y(-1.0))));
            let corners = host.report(caster).corners.map(|corner| Vec3::from(corner).as_dvec3());
            let [x, y, z] = [1, 2, 4].map(|corner| corners[corner] - corners[0]);
            let box_from_world = DMat3::from_cols(x, y, z).inverse();

            for vertex in 0..VERTICES {
                let offset =
                    |target: usize| Vec3::from(targets[target][vertex]) * blend[1 + target];
                let bound = Vec3::from(positions[vertex]) + offset(0) + offset(1);
                let moved = (vertex * influences..(vertex + 1) * influences).map(|at| {
                    palette[2 + usize::from(joints[at])] * bound.extend(1.0) * weights[at]
                });
                let posed = place * moved.sum::<glam::Vec4>();
                let within =
                    box_from_world * ((posed.truncate() / posed.w).as_dvec3() - corners[0]);
                assert!(within.abs_diff_eq(dvec3(0.5, 0.5, 0.5), 0.501), "{within}");
            }
        }
    }
}
