//! Materials and textures, none of which may stop a file.

use antumbra_scene::{Alpha, Camera, Lens, Reference, Wrap};
use glam::{vec2, vec4};
use serde_json::json;

use crate::file::*;

pub fn textured() -> File {
    let mut file = File::triangle();
    file.half_clear("MASK");
    file
}

#[test]
fn a_material_brings_its_colour_texture_and_cutoff() {
    let scene = textured().scene();
    let material = scene.materials[scene.meshes[0].material];
    assert_eq!((material.base_color, material.alpha), (vec4(0.5, 1.0, 1.0, 1.0), Alpha::Mask(0.5)));
    let texture = &scene.textures[material.texture.unwrap()];
    assert_eq!(texture.rgba, [255, 0, 0, 255, 0, 0, 0, 0]);
    assert_eq!(texture.wrap, [Wrap::Clamp, Wrap::Mirror]);
    assert!(scene.warnings.is_empty());
}

#[test]
fn a_nearest_sampler_keeps_a_cut_outs_corners() {
    // One solid texel of four, on a square of 1 m that the camera sees exactly.
    let mut file = File::of(&[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]]);
    file.half_clear("MASK");
    file.attribute("TEXCOORD_0", "VEC2", F32, &[0.0, 0.0, 2.0, 0.0, 0.0, 2.0]);
    let lens = Lens::Orthographic { half_height: 0.5, near: 0.0, far: 2.0 };
    let camera = Camera { lens, ..Camera::look_at([0.5, 0.5, 1.0], [0.5, 0.5, 0.0], 1.0) };
    let [linear, nearest] = [9729, 9728].map(|filter| {
        file.json["samplers"][0] = json!({ "magFilter": filter });
        let mut scene = file.scene();
        scene.textures[0].rgba.extend([0; 8]);
        scene.textures[0].height = 2;
        Reference::trace(&scene, &camera, [40, 40]).objects.iter().flatten().count()
    });
    assert_eq!(nearest, 20 * 20);
    assert!(linear < 350, "{linear}");
}

#[test]
fn a_texture_transform_is_applied_to_the_set_that_it_names() {
    let mut file = textured();
    file.attribute("TEXCOORD_1", "VEC2", F32, &[1.0, 0.0].repeat(3));
    let transform = json!({ "texCoord": 1, "scale": [2, 1], "rotation": std::f32::consts::FRAC_PI_2, "offset": [10, 20] });
    file.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
        json!({ "KHR_texture_transform": transform });
    assert!(file.scene().meshes[0].uvs[0].abs_diff_eq(vec2(10.0, 18.0), 1e-5));
}

#[test]
fn a_webp_texture_is_read() {
    let (mut file, mut bytes) = (textured(), Vec::new());
    image_webp::WebPEncoder::new(&mut bytes)
        .encode(&[1, 2, 3, 4], 1, 1, image_webp::ColorType::Rgba8)
        .unwrap();
    file.json["images"][0] = json!({ "bufferView": file.view(&bytes) });
    file.json["textures"][0] = json!({ "extensions": { "EXT_texture_webp": { "source": 0 } } });
    assert_eq!(file.scene().textures[0].rgba, [1, 2, 3, 4]);
}

#[test]
fn an_image_that_cannot_be_had_is_a_warning() {
    for (image, cause) in [
        (json!({ "uri": "gone.png" }), r#""gone.png" is missing"#),
        (json!({ "uri": "https://example.invalid/a.png" }), "never followed"),
        (json!({ "uri": "data:image/ktx2;base64,q0tUWCAyMLs=" }), "not PNG, JPEG or WebP"),
        (json!({ "uri": "data:image/png;base64,iVBORw0KGgo=" }), "damaged"),
        (json!(7), "neither a URI nor a buffer view"),
    ] {
        let mut file = textured();
        file.json["images"][0] = image;
        let scene = file.scene();
        assert_draws(&scene, &TRIANGLE);
        assert_warns(&scene, cause);
        assert_warns(&scene, "casts without holes");
    }
}

#[test]
fn a_required_extension_of_materials_or_textures_is_a_warning() {
    for name in ["KHR_materials_sheen", "KHR_texture_basisu", "ACME_glitter"] {
        let mut file = textured();
        file.json["materials"][0]["extensions"] = json!({ "ACME_glitter": {} });
        file.json["extensionsRequired"] = json!([name]);
        assert_warns(&file.scene(), name);
    }
}

#[test]
fn broken_normals_give_flat_shading() {
    let mut file = File::triangle();
    file.attribute("NORMAL", "VEC3", F32, &[f32::NAN; 9]);
    assert!(file.scene().meshes[0].normals.is_empty());
    assert_warns(&file.scene(), "shaded flat");
}
