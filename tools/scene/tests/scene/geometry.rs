//! Every way that glTF has of storing triangles.

use serde_json::json;

use crate::file::*;

const SQUARE: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];

#[test]
fn strips_and_fans_keep_their_winding() {
    for (mode, order) in [(5, [0, 1, 2, 1, 3, 2]), (6, [1, 2, 0, 2, 3, 0])] {
        let mut file = File::of(&SQUARE);
        file.primitive()["mode"] = mode.into();
        assert_draws(&file.scene(), &order.map(|corner| SQUARE[corner]));
    }
}

#[test]
fn a_primitive_keeps_only_the_vertices_that_it_uses() {
    let mut file = File::of(&SQUARE);
    file.primitive()["indices"] = file.accessor("SCALAR", U8, &[3.0, 0.0, 2.0]).into();
    let scene = file.scene();
    assert_draws(&scene, &[SQUARE[3], SQUARE[0], SQUARE[2]]);
    assert_eq!(scene.meshes[0].positions.len(), 3);
}

#[test]
fn points_and_lines_are_skipped_with_a_warning() {
    for mode in 0..4 {
        let mut file = File::triangle();
        let plain = file.primitive().clone();
        file.json["meshes"][0]["primitives"] =
            json!([{ "attributes": { "POSITION": 0 }, "mode": mode }, plain]);
        assert_draws(&file.scene(), &TRIANGLE);
        assert_warns(&file.scene(), "points and lines");
    }
}

#[test]
fn interleaved_positions_skip_what_lies_between_them() {
    let mut file = File::of(TRIANGLE.map(|corner| [[9.0; 3], corner]).as_flattened());
    file.json["bufferViews"][0]["byteStride"] = 24.into();
    file.json["accessors"][0]["byteOffset"] = 12.into();
    file.json["accessors"][0]["count"] = 3.into();
    assert_draws(&file.scene(), &TRIANGLE);
}

pub fn sparse() -> File {
    let mut file = File::triangle();
    let (indices, values) = (file.view(&[2]), file.floats("VEC3", &[5.0, 6.0, 7.0]));
    let values = json!({ "bufferView": file.json["accessors"][values]["bufferView"] });
    file.json["accessors"][0]["sparse"] = json!({ "count": 1, "indices": { "bufferView": indices, "componentType": U8 }, "values": values });
    file
}

#[test]
fn sparse_values_replace_those_of_a_view_or_zeros() {
    let mut file = sparse();
    assert_draws(&file.scene(), &[TRIANGLE[0], TRIANGLE[1], [5.0, 6.0, 7.0]]);
    file.json["accessors"][0]["bufferView"].take();
    assert_draws(&file.scene(), &[[0.0; 3], [0.0; 3], [5.0, 6.0, 7.0]]);
}

#[test]
fn quantized_positions_are_scaled_only_if_normalized() {
    for (component, low, high) in
        [(I8, -128.0, 127.0), (U8, 0.0, 255.0), (I16, -32768.0, 32767.0), (U16, 0.0, 65535.0)]
    {
        let spread = |low: f32, high: f32| [[low, 0.0, 0.0], [high, 0.0, 0.0], [0.0, high, low]];
        let mut file = File::triangle();
        file.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
        file.attribute("POSITION", "VEC3", component, spread(low, high).as_flattened());
        assert_draws(&file.scene(), &spread(low, high));
        file.json["accessors"][1]["normalized"] = true.into();
        assert_draws(&file.scene(), &spread(low.max(-1.0), 1.0));
    }
}

pub fn compressed() -> File {
    let mut file = File::of(&SQUARE);
    file.primitive()["indices"] = file.accessor("SCALAR", U16, &[0.0; 3]).into();
    // Each number is a mantissa and an exponent of two: 4 * 2^-2.
    let filtered = SQUARE.map(|corner| corner.map(|value| 0xfe00_0000 | (value as u32 * 4)));
    let packed = [
        (meshopt::encode_vertex_buffer(&filtered).unwrap(), "ATTRIBUTES", "EXPONENTIAL", 4, 12),
        (meshopt::encode_index_buffer(&[0, 1, 2], 4).unwrap(), "TRIANGLES", "NONE", 3, 2),
    ];
    for (view, (bytes, mode, filter, count, stride)) in packed.into_iter().enumerate() {
        let source = file.view(&bytes);
        let mut extension = file.json["bufferViews"][source].clone();
        let layout =
            json!({ "mode": mode, "filter": filter, "count": count, "byteStride": stride });
        extension.as_object_mut().unwrap().extend(layout.as_object().unwrap().clone());
        file.json["bufferViews"][view] = json!({ "buffer": 1, "byteLength": count * stride, "extensions": { "EXT_meshopt_compression": extension } });
    }
    file.json["buffers"] = json!([{ "byteLength": file.buffer.len() }, { "byteLength": 48 }]);
    file.json["extensionsRequired"] = json!(["EXT_meshopt_compression"]);
    file
}

#[test]
fn meshopt_views_are_decoded_and_their_fallback_buffer_is_never_read() {
    assert_draws(&compressed().scene(), &TRIANGLE);
}

pub fn instanced() -> File {
    let mut file = File::triangle();
    let attributes = json!({
        "TRANSLATION": file.floats("VEC3", &[0.0, 0.0, 1.0, 0.0, 0.0, 2.0]),
        "ROTATION": file.floats("VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0]),
        "SCALE": file.floats("VEC3", &[1.0, 1.0, 1.0, 3.0, 1.0, 1.0]),
    });
    let extensions = json!({ "EXT_mesh_gpu_instancing": { "attributes": attributes } });
    file.json["nodes"][0] = json!({ "mesh": 0, "scale": [1, 1, 10], "extensions": extensions });
    file
}

#[test]
fn instances_are_objects_inside_their_node_that_share_one_mesh() {
    let scene = instanced().scene();
    let turned = [[0.0, 0.0, 20.0], [-3.0, 0.0, 20.0], [0.0, -1.0, 20.0]];
    assert_draws(&scene, [triangle_at([0.0, 0.0, 10.0]), turned].as_flattened());
    assert_eq!((scene.objects.len(), scene.meshes.len()), (2, 1));
}

#[test]
fn a_mesh_of_more_primitives_than_a_caster_holds_is_split() {
    let mut file = File::triangle();
    file.json["meshes"][0]["primitives"] = vec![file.primitive().clone(); 1500].into();
    let sizes: Vec<_> = file.scene().objects.iter().map(|object| object.parts.len()).collect();
    assert_eq!(sizes, [1024, 476]);
}
