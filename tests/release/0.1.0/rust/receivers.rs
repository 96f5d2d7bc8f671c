//! Every function, field and define of the receivers' interface, from a compute shader.

use antumbra::{CasterDesc, Method, Part, Technique};

use crate::host::{Host, SIDE};
use crate::passes::Kernel;
use crate::scene::{self, translation};

const NO_CASTER: u32 = u32::MAX;

/// A point that faces up, and what the shader finds there. `probe.comp` and `probe.hlsl` have the same.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C)]
struct Probe {
    position: [f32; 3],
    caster: u32,
    uv: [f32; 2],
    more_tolerance: f32,
    atlas_depth: f32,
    visibility: f32,
    debug_visibility: f32,
    candidates: u32,
    lookups: u32,
    texels_per_pixel: f32,
    level: i32,
    cascade: i32,
    needs_caster: u32,
    /// Whether `antumbra_receiver` gave the fields that it should.
    made_well: u32,
    padding: [u32; 3],
}

fn at(position: [f32; 3]) -> Probe {
    Probe { position, caster: NO_CASTER, ..Probe::default() }
}

pub fn check(host: &mut Host, shader: &str) {
    let kernel = Kernel::new(host.gpu, shader, host.shadows.set_layout());
    let probe = |host: &mut Host, probes: [Probe; 2], wanted: [f32; 2]| {
        let set = host.record(&scene::frame());
        let found = kernel.submit(host.gpu, set, &probes);
        for (found, wanted) in found.iter().zip(wanted) {
            assert_eq!([found.visibility, found.debug_visibility], [wanted; 2], "{found:?}");
            assert_eq!(found.made_well, 1, "{found:?}");
        }
        [found[0], found[1]]
    };
    let caster = host.add(host.cube_on(1.5, 0.0));
    let ground = [at([1.5, 0.0, 0.0]), at([-2.0, 0.0, 3.0])];

    let [dark, lit] = probe(host, ground, [0.0, 1.0]);
    assert!(dark.candidates >= 1 && dark.lookups >= 1, "{dark:?}");
    assert!((1.0..8.0).contains(&dark.texels_per_pixel), "{dark:?}");
    assert_eq!((dark.level, dark.cascade, dark.needs_caster), (0, -1, 0));
    assert_eq!((lit.lookups, lit.texels_per_pixel, lit.level, lit.cascade), (0, 0.0, -1, -1));

    // A fifth of a metre under the cube's top.
    let sunken = at([0.0, 1.8, 0.0]);
    probe(host, [sunken, Probe { more_tolerance: 0.3, ..sunken }], [0.0, 1.0]);

    // The middle of the tile holds the cube, and its border is empty.
    let set = host.record(&scene::frame());
    let resources = host.shadows.resources(host.view).unwrap();
    let tiles = host.gpu.copy(resources.tiles);
    kernel.submit(host.gpu, set, &ground);
    let [x, y, width, height] =
        tiles.read::<[u16; 4]>(caster.shader_id() * resources.tile_stride + 32).map(f32::from);
    let texel = |x: f32, y: f32| Probe { uv: [x, y].map(|it| it / SIDE as f32), ..ground[0] };
    let [middle, border] =
        probe(host, [texel(x + width / 2.0, y + height / 2.0), texel(x + 0.5, y + 0.5)], [0.0; 2]);
    assert!(
        (0.0..0.9).contains(&middle.atlas_depth) && border.atlas_depth == 1.0,
        "{middle:?} {border:?}"
    );

    host.configure(|settings| settings.technique = Technique::Cascades);
    let [dark, _] = probe(host, ground, [0.0, 1.0]);
    assert!(
        (0..4).contains(&dark.cascade) && dark.lookups >= 1 && dark.texels_per_pixel > 0.0,
        "{dark:?}"
    );
    assert_eq!((dark.level, dark.atlas_depth), (-1, 1.0));

    // The projector has no depth, so only a caster that names itself stays lit.
    host.configure(|settings| settings.technique = Technique::Projector);
    let top = at([0.0, 2.0, 0.0]);
    let [found, _] = probe(host, [top, Probe { caster: caster.shader_id(), ..top }], [0.0, 1.0]);
    assert_eq!(found.needs_caster, 1);

    // One part lies between the sun and the other's top, and only the caster's own surface sees that.
    host.clear();
    host.configure(|settings| {
        (settings.self_shadow_blend, settings.self_shadow_angles) = (1.0, [0.0, 180.0])
    });
    let pose = host.shadows.add_pose(2, 0).unwrap();
    host.shadows.set_pose(pose, &[[0.0, 0.5, 0.0], [-1.5, 2.5, 0.0]].map(translation)).unwrap();
    let parts = [0, 1].map(|joint| Part::new(host.cube).first_joint(joint));
    let caster =
        host.add(CasterDesc::from_parts(&parts).pose(pose).method(Method::Off).self_shadow(true));
    let top = at([0.0, 1.0, 0.0]);
    let both = [top, Probe { caster: caster.shader_id(), ..top }];
    let [found, _] = probe(host, both, [1.0, 0.0]);
    assert_eq!(found.needs_caster, 1);
    host.shadows.set_self_shadow(caster, false).unwrap();
    probe(host, both, [1.0, 1.0]);
}
