//! `bench`. How long a frame takes is not for a test to say.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Place, SMALL, number};

#[test]
fn the_shadows_time_is_the_difference_of_the_frames() {
    let place = Place::new();
    place.run(&format!("bench {SMALL} --crowd 4 --frames 3 --use-depth --stats s.json"));
    let stats = place.json("s.json");
    let number = |key| number(&stats, key);
    assert_eq!((number("frames"), number("casters")), (3.0, 4.0));
    assert!(
        (number("frame_ms") - number("frame_ms_unshadowed") - number("shadow_ms")).abs() < 1e-9
    );
    assert!(number("record_ms") > 0.0 && number("record_ms") < number("frame_ms"));
}

#[test]
fn pages_are_kept_only_when_asked_and_motion_ends_where_render_stands() {
    let place = Place::new();
    place.write_roof("roof.gltf", "ground");
    let scene = format!("roof.gltf --eye 0,4,6 --target 0,1,0 --texels-per-pixel 1 {SMALL}");
    place.run(&format!("render {scene} --mask render.png"));
    let share_drawn = |motion: &str| {
        place.run(&format!("bench {scene} --frames 4 {motion} --mask bench.png --stats s.json"));
        let [rendered, last] = ["render.png", "bench.png"].map(|name| place.png(name).1);
        let differing = rendered.iter().zip(&last).filter(|(a, b)| a.abs_diff(**b) > 8).count();
        assert!(differing < 10 && last.contains(&0), "{motion}: {differing}");
        number(&place.json("s.json"), "pages_drawn") / number(&place.json("s.json"), "pages")
    };
    assert_eq!(["", "--keep", "--keep --sun-turn -2"].map(share_drawn), [1.0, 0.0, 1.0]);
    let walking = share_drawn("--keep --walk -0.3,0,0.1 --turn 3");
    assert!(walking > 0.0 && walking < 0.3, "{walking}");
}

#[test]
fn a_sweep_measures_each_crowd_with_each_technique() {
    let place = Place::new();
    let table = place.run(&format!("bench {SMALL} --sweep-crowd 1,3 --sweep-technique per-object,planar --frames 1 --stats s.json"));
    let stats = place.json("s.json");
    let rows = stats.as_array().unwrap().iter();
    let rows: Vec<_> =
        rows.map(|row| (number(row, "casters"), row["technique"].as_str().unwrap())).collect();
    assert_eq!(rows, [(1.0, "per-object"), (1.0, "planar"), (3.0, "per-object"), (3.0, "planar")]);
    assert_eq!(table.lines().count(), 2 + rows.len(), "{table}");
}

#[test]
fn long_work_says_how_far_it_is() {
    let place = Place::new();
    let mut command = place.command(&format!("bench {SMALL} --crowd 1 --frames 100000"));
    let mut bench = command.stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(bench.stderr.take().unwrap()).lines();
    let (sender, said) = std::sync::mpsc::channel();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    // Only a command that stays silent takes this long.
    let patience = std::time::Duration::from_secs(60);
    let mut said = std::iter::from_fn(|| said.recv_timeout(patience).ok());
    let found = said.find(|line| line.starts_with("timing frame "));
    let _ = (bench.kill(), bench.wait());
    assert!(found.unwrap().contains(" of 100000 ("));
}
