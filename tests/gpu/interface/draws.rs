//! The indirect draws that the compute passes write. Nothing here is drawn.

use std::collections::BTreeSet;

use antumbra::Technique::*;
use antumbra::{Frame, Light};
use glam::camera::rh::proj::vulkan::orthographic;
use glam::camera::rh::view::look_at_mat4;
use glam::{Vec3, vec3};

use super::support::{Host, block, camera};

#[test]
fn every_driver_lists_just_the_casters_in_view_in_each_techniques_draws() {
    // The sun and the camera look straight down on a grid, of which 15 by 9 boxes are in view.
    let spots = (-20..=20).flat_map(|x| (-20..=20).map(move |z| (x as f32 * 4.0, z as f32 * 4.0)));
    let boxes: Vec<_> = spots.map(|(x, z)| block(x, z, vec3(1.0, 2.0, 1.0))).collect();
    let view = look_at_mat4(Vec3::Y * 10.0, Vec3::ZERO, Vec3::Z);
    let above = camera(view, orthographic(-30.0, 30.0, -18.0, 18.0, 1.0, 20.0));
    let frame = Frame::new(above, Light::sun(Vec3::NEG_Y));

    let mut host = Host::new();
    let casters = host.add(&boxes).into_iter().zip(&boxes);
    let in_view = casters.filter(|(_, at)| at.w_axis.x.abs() < 30.0 && at.w_axis.z.abs() < 18.0);
    let in_view: BTreeSet<_> = in_view.map(|(caster, _)| caster.shader_id()).collect();
    assert_eq!(in_view.len(), 15 * 9);

    // Pages are not published.
    for technique in [PerObject, Uniform, Lispsm, Psm, Cascades, Projector, Planar] {
        host.configure(|settings| settings.technique = technique);
        // SAFETY: the buffer is recording, and is submitted.
        host.submit(|host, cmd| unsafe { host.shadows.record_compute(cmd, host.view, &frame) })
            .unwrap();
        let resources = host.shadows.resources(host.view).unwrap();
        let (draws, instances) = (host.read(resources.draws), host.read(resources.instances));
        let (mut listed, mut triangles) = (BTreeSet::new(), 0);
        for &[indices, count, _, _, first] in &draws.as_chunks().0[..resources.draw_count as usize]
        {
            let caster = |at: u32| instances[(at * resources.instance_stride / 4) as usize];
            let of_draw: BTreeSet<_> = (first..first + count).map(caster).collect();
            assert_eq!(of_draw.len(), count as usize, "{technique:?} draws a caster twice");
            listed.extend(of_draw);
            triangles += u64::from(indices / 3 * count);
        }
        assert_eq!(listed, in_view, "{technique:?}");
        host.next_frame();
        assert_eq!(host.stats().triangles_drawn, triangles, "{technique:?}");
    }
}
