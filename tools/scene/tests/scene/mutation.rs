//! Damaged files either load as sound scenes or are refused.

use antumbra_scene::{Character, Reference, Scene, Sight};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::file::*;
use crate::{animation, geometry, lights, looks, nodes, skins, visibility};

/// `PROPTEST_CASES` overrides the count.
pub fn seeded(cases: u32) -> Config {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    proptest::test_runner::contextualize_config(config)
}

fn samples() -> impl Strategy<Value = File> {
    select(vec![
        animation::morphing(),
        geometry::compressed(),
        geometry::instanced(),
        geometry::sparse(),
        lights::lit(),
        looks::textured(),
        nodes::with_camera_and_sun(),
        skins::armed(),
        visibility::dressed(),
    ])
}

fn strays() -> impl Strategy<Value = Value> {
    let odd = json!([
        null,
        true,
        -1,
        0.5,
        255,
        65_536,
        4_294_967_296u64,
        1e9,
        1e-30,
        1e38,
        1e300,
        U8,
        I16,
        F32,
        "",
        "SCALAR",
        "VEC4",
        "MAT4",
        "CUBICSPLINE",
        "INDICES",
        "OCTAHEDRAL",
        "scale",
        "weights",
        [],
        {},
        [0, 0],
        [0, 0, 0],
        [0, 0, 0, 0],
    ]);
    prop_oneof![(0..9).prop_map(Value::from), select(odd.as_array().unwrap().clone())]
}

/// A pointer to every value in a document.
fn pointers(json: &Value, at: &str) -> Vec<String> {
    let children: Vec<_> = match json {
        Value::Array(list) => {
            list.iter().enumerate().map(|(key, child)| (key.to_string(), child)).collect()
        }
        Value::Object(members) => members.iter().map(|(key, child)| (key.clone(), child)).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, child)| {
        let pointer = format!("{at}/{key}");
        pointers(child, &pointer).into_iter().chain([pointer])
    });
    below.collect()
}

/// Does with a file all that the command would.
pub fn exercise(path: &std::path::Path) {
    let mut scene = Scene::load(path).unwrap_or_default();
    assert!(corners(&scene).iter().all(|corner| corner.is_finite()));
    if let Ok(character) = Character::load(path) {
        scene.add_crowd(&character, 2).unwrap();
    }
    scene.set_time(1.7);
    scene.add_street_lamps(2);
    let camera = scene.camera_or_default(1.0);
    Reference::trace(&scene, &camera, [3, 3]);
    let sight = Sight::new(&scene, &camera, [3, 3]);
    assert!(scene.lights.iter().all(|light| sight.mask(light).len() == 9));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_change_to_the_json_panics(
        mut file in samples(),
        changes in prop::collection::vec((any::<Index>(), strays()), 1..3),
    ) {
        for (place, stray) in changes {
            let pointer = place.get(&pointers(&file.json, "")).clone();
            *file.json.pointer_mut(&pointer).unwrap() = stray;
        }
        saved(&file.glb(), exercise);
    }

    #[test]
    fn no_change_to_the_bytes_panics(
        mut file in samples(),
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..4),
    ) {
        for (place, byte) in &changes {
            *place.get_mut(&mut file.buffer) = *byte;
        }
        let mut bytes = file.glb();
        saved(&bytes, exercise);
        *changes[0].0.get_mut(&mut bytes) = changes[0].1;
        saved(&bytes, exercise);
    }
}
