//! What needs no device: defaults, limits, requirements, the `math` module, and the types of the items
//! that nothing else here calls.

use antumbra::ash::vk;
use antumbra::math::{MapLayer, SceneMaps, fit_scene_maps};
use antumbra::{
    Config, Error, Filter, HookId, HostMeshDesc, HostStream, Light, NormalEncoding, PlanarPass,
    Settings, Shadows, Technique, limits,
};

use crate::{gpu, scene};

/// Hosts hand over the types of ash 0.38, so another version of it is another interface.
const _: () = assert!(vk::HEADER_VERSION == 281);

/// Limits may only widen.
const _: () = {
    assert!(limits::CASTERS >= 1_000_000_usize && limits::MESH_LEVELS >= 500_000_usize);
    assert!(limits::PARTS >= 1024_usize && limits::JOINTS >= 4096_usize);
    assert!(limits::BOUNDS_TERMS >= 16_384_usize && limits::INFLUENCES >= 16_usize);
    assert!(limits::MORPH_TARGETS >= 256_usize && limits::MORPH_WEIGHTS >= 16_384_usize);
    assert!(limits::VERTICES >= 1_usize << 24 && limits::TRIANGLES >= 1_usize << 24);
    assert!(limits::LEVELS >= 12_usize && limits::CASCADES >= 4_u32);
    assert!(limits::MIN_IMAGE_SIZE <= 16_u32 && limits::MAX_IMAGE_SIZE >= 16_384_u32);
    assert!(limits::BUFFER_BYTES >= 1_u64 << 30 && limits::FRAMES_IN_FLIGHT >= 64_usize);
    assert!(limits::COORDINATE >= 1e10_f32);
};

#[allow(dead_code, reason = "it only has to compile")]
fn signatures(
    shadows: &mut Shadows,
    mesh: HostMeshDesc<'_>,
    uvs: HostStream,
    hook: HookId,
    pass: vk::RenderPass,
) {
    let _: HostMeshDesc<'_> = mesh.uvs(uvs).hook(hook);
    let _: PlanarPass<'_> = PlanarPass::render_pass(pass, 0_u32, &[gpu::COLOR], gpu::DEPTH);
    let () = shadows.forget_render_pass(pass);
    let _ = NormalEncoding::Signed;
    let _: [fn(String) -> Error; 2] = [Error::Unsupported, Error::OutOfMemory];
    let _: Box<dyn std::error::Error + Send + Sync> =
        Error::Vulkan { call: "", result: vk::Result::SUCCESS }.into();
}

pub fn check() {
    let (settings, config) = (Settings::default(), Config::default());
    assert_eq!(
        (config.up, config.units_per_metre, config.filter_in_shader),
        ([0.0, 1.0, 0.0_f32], 1.0_f32, false)
    );
    let Settings { technique, filter, distance, warp_cascades, self_shadow_angles, .. } = settings;
    assert_eq!((technique, filter, warp_cascades), (Technique::Auto, Filter::Tent3, false));
    assert_eq!((distance, self_shadow_angles), (None::<f32>, [90.0, 150.0_f32]));
    assert_eq!([settings.atlas_size, settings.map_size, settings.cascades], [4096, 2048, 4_u32]);
    let Settings {
        strength,
        fade,
        texels_per_pixel,
        mesh_error,
        near_hint,
        large_caster,
        self_shadow_blend,
        ..
    } = settings;
    let numbers =
        [strength, fade, texels_per_pixel, mesh_error, near_hint, large_caster, self_shadow_blend];
    assert_eq!(numbers, [1.0, 0.1, 2.0, 0.5, 1.0, 3.0, 0.2_f32]);
    assert!(matches!(
        Light::sun([1.0, 0.0, 0.0]),
        Light::Sun { direction: [1.0_f32, 0.0, 0.0], .. }
    ));

    let needs = antumbra::requirements();
    assert_eq!(needs.api_version, vk::API_VERSION_1_3);
    assert_eq!(
        format!("{:?}", (needs.features, needs.features13)),
        format!("{:?}", gpu::released_features())
    );

    // A point of the ground is in a map, and a point above it on the way to the sun is nearer there.
    let maps: SceneMaps = fit_scene_maps(&scene::frame(), &settings, &config).unwrap();
    let SceneMaps { origin, depth_plane, layers, warp_fell_back, .. } = maps;
    assert_eq!(
        (origin, depth_plane, warp_fell_back),
        ([0.0, 8.0, 0.0_f32], [0.0, -1.0, 0.0, 0.0_f32], false)
    );
    let holds_the_ground = |layer: &&MapLayer| layer.depths[0] <= 8.0 && 8.0_f32 <= layer.depths[1];
    let layer = layers.iter().find(holds_the_ground).unwrap();
    assert!(layer.fade_start <= layer.depths[1]);
    let [ground, above] = [[1.0, -8.0, 1.0, 1.0], [0.9, -7.9, 1.0, 1.0]].map(|point| {
        let [x, y, z, w] = scene::transform(&layer.clip_from_relative, point);
        [x / w, y / w, z / w]
    });
    assert!(
        ground[0].abs() < 1.0 && ground[1].abs() < 1.0 && (0.0..1.0).contains(&ground[2]),
        "{ground:?}"
    );
    assert!(
        (ground[0] - above[0]).abs() < 1e-4
            && (ground[1] - above[1]).abs() < 1e-4
            && above[2] < ground[2]
    );
}
