//! Base colours, cut-outs and their textures. A fault here is a warning.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec4};
use serde::Deserialize;
use serde_json::Value;

use super::document::Document;
use super::image;
use super::json::Int;
use crate::error::{Parsed, Within};
use crate::{Alpha, Material, Scene, Texture, Wrap};

/// What a primitive needs to know of its material.
#[derive(Clone, Copy)]
pub struct Surface {
    /// An index into the scene's materials.
    pub material: usize,
    /// The set of coordinates that the texture uses, and their transform.
    pub mapping: Option<(usize, Affine2)>,
    pub has_holes: bool,
}

/// Adds each material and texture to a scene when it is first used.
#[derive(Default)]
pub struct Materials {
    surfaces: HashMap<Option<usize>, Surface>,
    textures: HashMap<(usize, [Wrap; 2], bool), Parsed<usize>>,
}

impl Materials {
    pub fn surface(
        &mut self,
        document: &Document,
        index: Option<usize>,
        scene: &mut Scene,
    ) -> Surface {
        if let Some(&surface) = self.surfaces.get(&index) {
            return surface;
        }
        let json = index.map(|index| document.root.materials.at(index, "material")).transpose();
        let json = json.unwrap_or_else(|cause| {
            document.warn(format!("{cause}; a plain material stands in"));
            None
        });
        let json = json.unwrap_or(&Value::Null);
        let (color, info) = match &json["extensions"]["KHR_materials_pbrSpecularGlossiness"] {
            Value::Null => {
                let pbr = &json["pbrMetallicRoughness"];
                (&pbr["baseColorFactor"], &pbr["baseColorTexture"])
            }
            old => (&old["diffuseFactor"], &old["diffuseTexture"]),
        };
        let alpha = match json["alphaMode"].as_str() {
            Some("MASK") => Alpha::Mask(number(&json["alphaCutoff"]).unwrap_or(0.5)),
            Some("BLEND") => Alpha::Blend,
            _ => Alpha::Opaque,
        };
        let has_holes = alpha != Alpha::Opaque;
        let texture = Int::of(&info["index"]).and_then(|texture| {
            let effect = if has_holes { ", so its material casts without holes" } else { "" };
            let warn =
                |cause| document.warn(format!("texture {texture} is left out{effect}: {cause}"));
            self.texture(document, texture, scene).map_err(warn).ok()
        });
        let base_color =
            numbers(color).map_or(Vec4::ONE, |rgba| Vec4::from(rgba).clamp(Vec4::ZERO, Vec4::ONE));
        let surface = Surface {
            material: scene.materials.len(),
            mapping: texture.map(|_| mapping(info)),
            has_holes,
        };
        scene.materials.push(Material { base_color, texture, alpha });
        self.surfaces.insert(index, surface);
        surface
    }

    fn texture(&mut self, document: &Document, index: usize, scene: &mut Scene) -> Parsed<usize> {
        let json = document.root.textures.at(index, "texture")?;
        let source = Int::of(&json["source"])
            .or_else(|| Int::of(&json["extensions"]["EXT_texture_webp"]["source"]));
        let source = source.ok_or("it has no PNG, JPEG or WebP image")?;
        let sampler = Int::of(&json["sampler"]).and_then(|index| document.root.samplers.get(index));
        let wrap =
            ["wrapS", "wrapT"].map(|axis| match sampler.and_then(|json| Int::of(&json[axis])) {
                Some(33071) => Wrap::Clamp,
                Some(33648) => Wrap::Mirror,
                _ => Wrap::Repeat,
            });
        // Only magnified texels have corners to keep.
        let nearest = sampler.and_then(|json| Int::of(&json["magFilter"])) == Some(9728);
        let loaded = self.textures.entry((source, wrap, nearest)).or_insert_with(|| {
            let image = read_image(document, source).within(|| format!("image {source}"))?;
            scene.textures.push(Texture { wrap, nearest, ..image });
            Ok(scene.textures.len() - 1)
        });
        loaded.clone()
    }
}

fn read_image(document: &Document, index: usize) -> Parsed<Texture> {
    let json = document.root.images.at(index, "image")?;
    match (Int::of(&json["bufferView"]), json["uri"].as_str()) {
        (Some(view), _) => image::decode(document.view(view)?.0, &document.budget),
        (None, Some(uri)) => image::decode(&document.read_uri(uri)?, &document.budget),
        (None, None) => Err("it has neither a URI nor a buffer view".into()),
    }
}

fn mapping(info: &Value) -> (usize, Affine2) {
    let transform = &info["extensions"]["KHR_texture_transform"];
    let set = Int::of(&transform["texCoord"]).or(Int::of(&info["texCoord"])).unwrap_or(0);
    let scale = numbers(&transform["scale"]).map_or(Vec2::ONE, Vec2::from);
    let offset = numbers(&transform["offset"]).map_or(Vec2::ZERO, Vec2::from);
    // The rotation is anticlockwise as the image is seen, and v points down.
    let angle = -number(&transform["rotation"]).unwrap_or(0.0);
    (set, Affine2::from_scale_angle_translation(scale, angle, offset))
}

fn number(json: &Value) -> Option<f32> {
    f32::deserialize(json).ok().filter(|number| number.is_finite())
}

fn numbers<const N: usize>(json: &Value) -> Option<[f32; N]> {
    json.as_array()?.iter().map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}
