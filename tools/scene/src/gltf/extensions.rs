//! Which extensions are read, which are passed over, and which stop a file.

use std::collections::HashSet;

use super::document::Document;
use crate::error::Parsed;

const READ: [&str; 11] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

/// By convention, an extension's name gives its subject after the vendor's prefix. These move no vertex.
const HARMLESS_SUBJECTS: [&str; 14] = [
    "audio",
    "blend",
    "image",
    "interactivity",
    "light",
    "lights",
    "material",
    "materials",
    "physics",
    "technique",
    "techniques",
    "texture",
    "textures",
    "xmp",
];

pub fn check(document: &Document) -> Parsed<()> {
    let root = &document.root;
    let looks = [&root.materials, &root.textures, &root.images, &root.samplers];
    let extended =
        looks.iter().flat_map(|list| list.iter()).filter_map(|json| json["extensions"].as_object());
    let on_looks: HashSet<_> = extended.flat_map(|extensions| extensions.keys()).collect();
    let unread = |name: &&String| !READ.contains(&name.as_str());
    for name in root.extensions_required.iter().filter(unread) {
        let subject = name.split('_').nth(1).unwrap_or_default();
        if !HARMLESS_SUBJECTS.contains(&subject) && !on_looks.contains(name) {
            return Err(format!(
                "it requires the extension {name:?}, which is not supported and may change its geometry; \
                 export it without"
            ));
        }
    }
    for name in root.extensions_required.iter().chain(root.extensions_used.iter()).filter(unread) {
        document.warn(format!("the extension {name:?} is ignored"));
    }
    Ok(())
}
