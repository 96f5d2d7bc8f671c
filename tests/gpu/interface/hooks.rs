//! The host's own code in the casters' shaders.

use antumbra::{Aabb, CasterDesc, Config, HookDesc, MeshDesc, Method, Technique};
use antumbra_stage::{Gpu, GpuOptions};
use glam::{Mat4, Vec3, vec3};

use super::host_buffers::{SQUARE, right_half};
use super::support::{Host, Lamp, Points, World, assert_fails, block, cube, matrix, night};

const SHIFT_BY_CASTER: &str = "
    layout(set = ANTUMBRA_HOOK_SET, binding = 0) readonly buffer Shifts { vec4 shifts[]; };
    vec3 antumbra_deform(AntumbraVertex vertex) {
        return vertex.position + shifts[vertex.caster].xyz;
    }";
const KEEP_THE_RIGHT_OF_CASTER_2: &str = "
    bool antumbra_casts(AntumbraFragment fragment) {
        return fragment.uv.x > 0.5 && fragment.caster == 2;
    }";

#[test]
fn hooks_move_vertices_and_cut_holes_with_the_hosts_own_set() {
    for fewest_features in [false, true] {
        let gpu = Gpu::for_tests_with(GpuOptions { fewest_features, ..GpuOptions::default() });
        try_hooks(Host::on(&gpu, Config::default()));
    }
}

fn try_hooks(mut host: Host) {
    let shifts = [vec3(-3.0, 1.0, -3.0), vec3(2.0, 2.0, -4.0)];
    let resources = Points::new(&host.gpu, &shifts);
    let wind = HookDesc::new("wind").deform(SHIFT_BY_CASTER).set_layout(*resources.layout);
    let dissolve = HookDesc::new("dissolve").cut(KEEP_THE_RIGHT_OF_CASTER_2);
    // SAFETY: the code reads a shift for each of its two casters, and nothing else.
    let [wind, dissolve] =
        [wind, dissolve].map(|it| unsafe { host.shadows.add_hook(&it) }.unwrap());

    let (positions, indices) = cube();
    let swaying = host.shadows.add_mesh(&MeshDesc::new(&positions, &indices).hook(wind)).unwrap();
    let desc = CasterDesc::new(swaying);
    assert_fails!(host.shadows.add_caster(&desc), InvalidInput, "needs fixed bounds");
    let mut casters = Vec::new();
    for shift in shifts {
        let bounded = desc.clone().bounds(Aabb::new(shift - 0.6, shift + 0.6));
        casters.push(host.shadows.add_caster(&bounded).unwrap());
    }
    let square = MeshDesc::new(SQUARE.0, SQUARE.1).uvs(SQUARE.2).hook(dissolve);
    let square = host.shadows.add_mesh(&square).unwrap();
    let places = [-3.0, 2.0].map(|x| block(x, 2.0, Vec3::splat(3.0)));
    let squares = places.map(|place| {
        host.shadows.add_caster(&CasterDesc::new(square).transform(matrix(place))).unwrap()
    });

    assert_fails!(host.record(&World::usual().frame()), InvalidState, "call set_hook_set");
    // SAFETY: the set has the hook's layout, and outlives every frame.
    unsafe { host.shadows.set_hook_set(wind, resources.set) }.unwrap();
    let [first, second] = shifts.map(Mat4::from_translation);
    for technique in
        [Technique::Lispsm, Technique::Pages, Technique::Projector, Technique::PerObject]
    {
        host.configure(|settings| (settings.technique, settings.map_size) = (technique, 1024));
        host.assert_shadows(&[first, second, right_half(places[0])]);
    }

    let lit = host.add_lamp(Lamp::USUAL);
    for method in [Method::Pages, Method::Tile] {
        host.set_methods(&[&casters[..], &squares].concat(), method);
        host.assert_shadows_under(&night(), &[lit], &[first, second, right_half(places[0])]);
    }
    host.shadows.remove_light(lit.0).unwrap();

    assert_fails!(host.shadows.remove_hook(wind), InvalidState, "remove its meshes first");
    host.remove(&casters);
    host.shadows.remove_mesh(swaying).and_then(|()| host.shadows.remove_hook(wind)).unwrap();
    host.next_frame();
    drop(resources);
    host.assert_shadows(&[right_half(places[0])]);

    // SAFETY: none of these compiles.
    let mut add = |desc| unsafe { host.shadows.add_hook(&desc) };
    let named = HookDesc::new("gale");
    assert_fails!(add(named), InvalidInput, "\"gale\" has no code");
    assert_fails!(add(named.cut("\0")), InvalidInput, "zero byte");
    assert_fails!(add(named.deform("\nfloat x = gust;")), Shader, "gale:2: error: 'gust'");
    assert_fails!(add(named.cut("// Nothing.")), Shader, "antumbra_casts");
    assert_fails!(add(named.cut("#include \"noise.glsl\"")), Shader, "cannot include files");
}
