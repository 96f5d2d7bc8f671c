//! The text of shaders that are compiled outside the library's build.

/// Pairs the names of files under `shaders/` with their text.
macro_rules! shader_sources {
    ($directory:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $directory, $name)))),*]
    };
}
#[cfg(feature = "shaderc")]
pub(crate) use shader_sources;

/// The files of `shaders/include`, by name, for a shader compiler's include callback or a build
/// script. Receivers include `antumbra.glsl` or `antumbra.hlsl`, which include the rest.
pub const SHADER_INCLUDES: &[(&str, &str)] = shader_sources!["include/":
    "antumbra.glsl",
    "antumbra.hlsl",
    "antumbra_eclipse.glsl",
    "antumbra_filter.glsl",
    "antumbra_grid.glsl",
    "antumbra_lamp.glsl",
    "antumbra_lamp_pages.glsl",
    "antumbra_lamp_tiles.glsl",
    "antumbra_maps.glsl",
    "antumbra_pages.glsl",
    "antumbra_projector.glsl",
    "antumbra_receiver.glsl",
    "antumbra_soft.glsl",
    "antumbra_soft_search.glsl",
    "antumbra_soft_taps.glsl",
    "antumbra_sources.glsl",
    "antumbra_tiles.glsl",
    "antumbra_types.glsl"
];

#[test]
fn the_crate_offers_every_shader_include() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/include"));
    let mut names: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, SHADER_INCLUDES.iter().map(|file| file.0).collect::<Vec<_>>());
}
