//! Writes small glTF files, and reads back what they draw.

use std::path::Path;

use antumbra_scene::{Error, Scene};
use base64::Engine;
use glam::Vec3;
use serde_json::{Value, json};

pub const I8: u32 = 5120;
pub const U8: u32 = 5121;
pub const I16: u32 = 5122;
pub const U16: u32 = 5123;
pub const F32: u32 = 5126;

pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// A document with one buffer.
#[derive(Clone, Debug)]
pub struct File {
    pub json: Value,
    pub buffer: Vec<u8>,
}

impl File {
    /// One node that draws [`TRIANGLE`].
    pub fn triangle() -> Self {
        Self::of(&TRIANGLE)
    }

    /// One node that draws these positions, which are accessor 0. There are no scenes, so added nodes are drawn too.
    pub fn of(positions: &[[f32; 3]]) -> Self {
        let json = json!({
            "asset": { "version": "2.0" },
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        });
        let mut file = Self { json, buffer: Vec::new() };
        file.floats("VEC3", positions.as_flattened());
        file
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.json.as_object_mut().unwrap().entry(list).or_insert(json!([]));
        let list = list.as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, kind: &str, component: u32, values: &[f32]) -> usize {
        let bytes = values.iter().flat_map(|&value| match component {
            I8 | U8 => vec![value as i32 as u8],
            I16 | U16 => (value as i32 as u16).to_le_bytes().into(),
            _ => value.to_le_bytes().into(),
        });
        let view = self.view(&bytes.collect::<Vec<_>>());
        let width = match kind {
            "SCALAR" => 1,
            "MAT4" => 16,
            vector => vector[3..].parse().unwrap(),
        };
        let count = values.len() / width;
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "type": kind, "count": count }),
        )
    }

    pub fn floats(&mut self, kind: &str, values: &[f32]) -> usize {
        self.accessor(kind, F32, values)
    }

    pub fn attribute(&mut self, name: &str, kind: &str, component: u32, values: &[f32]) {
        self.primitive()["attributes"][name] = self.accessor(kind, component, values).into();
    }

    /// Gives each of three vertices the same four joints and weights.
    pub fn influences(&mut self, set: usize, joints: [f32; 4], weights: [f32; 4]) {
        self.attribute(&format!("JOINTS_{set}"), "VEC4", U16, &joints.repeat(3));
        self.attribute(&format!("WEIGHTS_{set}"), "VEC4", F32, &weights.repeat(3));
    }

    /// Adds an animation of one channel, with keys at 1 s and 3 s.
    pub fn animate(
        &mut self,
        node: usize,
        path: &str,
        interpolation: &str,
        values: &[f32],
    ) -> usize {
        let kind = match path {
            "weights" => "SCALAR",
            "rotation" => "VEC4",
            _ => "VEC3",
        };
        let (input, output) = (self.floats("SCALAR", &[1.0, 3.0]), self.floats(kind, values));
        let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
        let channel = json!({ "sampler": 0, "target": { "node": node, "path": path } });
        self.push("animations", json!({ "samplers": [sampler], "channels": [channel] }))
    }

    /// Adds an animation of one number that a pointer names, with keys at 1 s and 3 s.
    pub fn animate_pointer(&mut self, pointer: &str, component: u32, values: &[f32]) {
        let input = self.floats("SCALAR", &[1.0, 3.0]);
        let output = self.accessor("SCALAR", component, values);
        let interpolation = if component == F32 { "LINEAR" } else { "STEP" };
        let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
        let extensions = json!({ "KHR_animation_pointer": { "pointer": pointer } });
        let target = json!({ "path": "pointer", "extensions": extensions });
        self.json["animations"] =
            json!([{ "samplers": [sampler], "channels": [{ "sampler": 0, "target": target }] }]);
    }

    /// Gives the triangle a material whose texture is red and solid on the left, and clear on the right.
    pub fn half_clear(&mut self, alpha_mode: &str) {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header().unwrap().write_image_data(&[255, 0, 0, 255, 0, 0, 0, 0]).unwrap();
        let view = self.view(&bytes);
        self.push("images", json!({ "bufferView": view, "mimeType": "image/png" }));
        self.push("samplers", json!({ "wrapS": 33071, "wrapT": 33648 }));
        self.push("textures", json!({ "source": 0, "sampler": 0 }));
        let pbr = json!({ "baseColorTexture": { "index": 0 }, "baseColorFactor": [0.5, 1, 1, 1] });
        self.push("materials", json!({ "pbrMetallicRoughness": pbr, "alphaMode": alpha_mode }));
        self.primitive()["material"] = 0.into();
        self.attribute("TEXCOORD_0", "VEC2", F32, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
    }

    /// The JSON, with its buffer at this URI.
    pub fn text(&self, uri: Option<&str>) -> String {
        let mut json = self.json.clone();
        if json["buffers"].is_null() {
            json["buffers"] = json!([{ "byteLength": self.buffer.len(), "uri": uri }]);
        }
        format!("{json:#}")
    }

    pub fn embedded(&self) -> String {
        let data = base64::engine::general_purpose::STANDARD.encode(&self.buffer);
        self.text(Some(&format!("data:application/octet-stream;base64,{data}")))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.text(None).into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |length: usize| (length as u32).to_le_bytes();
        let header = [
            *b"glTF",
            word(2),
            word(28 + json.len() + self.buffer.len()),
            word(json.len()),
            *b"JSON",
        ];
        [header.as_flattened(), &json, &word(self.buffer.len()), b"BIN\0", &self.buffer].concat()
    }

    #[track_caller]
    pub fn scene(&self) -> Scene {
        load(&self.glb()).unwrap()
    }
}

/// Calls `read` with the path of a file named `model.glb`.
pub fn saved<T>(bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("model.glb");
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

pub fn load(bytes: &[u8]) -> Result<Scene, Error> {
    saved(bytes, |path| Scene::load(path))
}

/// The world-space corners of one object's triangles.
pub fn corners_of(scene: &Scene, object: usize) -> Vec<Vec3> {
    let object = &scene.objects[object];
    let parts = object.parts.iter().flat_map(|part| {
        let mesh = &scene.meshes[part.mesh];
        let positions = mesh.posed_positions(part, scene.pose_of(object));
        mesh.indices.iter().map(move |&index| positions[index as usize])
    });
    parts.map(|position| object.world_from_model.transform_point3(position)).collect()
}

pub fn corners(scene: &Scene) -> Vec<Vec3> {
    (0..scene.objects.len()).flat_map(|object| corners_of(scene, object)).collect()
}

#[track_caller]
pub fn assert_draws(scene: &Scene, expected: &[[f32; 3]]) {
    let found = corners(scene);
    let alike = found
        .iter()
        .zip(expected)
        .all(|(found, &expected)| found.abs_diff_eq(expected.into(), 1e-4));
    assert!(alike && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// [`TRIANGLE`], moved.
pub fn triangle_at(offset: [f32; 3]) -> [[f32; 3]; 3] {
    TRIANGLE.map(|corner| (Vec3::from(corner) + Vec3::from(offset)).into())
}

#[track_caller]
pub fn assert_warns(scene: &Scene, words: &str) {
    assert!(scene.warnings.iter().any(|warning| warning.contains(words)), "{:?}", scene.warnings);
}
