//! The report.

use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{Place, Ran, SMALL, assert_fails, decode_png, number};

/// The samples of the picture with this description.
fn picture(page: &str, description: &str) -> Vec<u8> {
    let (_, after) = page.split_once(&format!("alt=\"{description}\"")).expect(description);
    let data = after.split_once("base64,").unwrap().1.split('"').next().unwrap();
    decode_png(&BASE64_STANDARD.decode(data).unwrap()).1
}

#[test]
fn the_page_holds_every_technique_with_the_picture_and_the_error_of_render() {
    let place = Place::new();
    let ran = Ran::of(&mut place.command(&format!("compare --crowd 6 --frames 1 {SMALL}")));
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    assert_eq!(place.files(), ["report.html"]);
    let page = fs::read_to_string(place.path("report.html")).unwrap();
    for name in "auto per-object pages uniform psm lispsm cascades projector planar".split(' ') {
        assert!(ran.stderr.contains(&format!("/10] {name}\n")), "{}", ran.stderr);
        assert!(ran.stdout.contains(&format!("\n{name} ")), "{}", ran.stdout);
        assert_eq!(picture(&page, &format!("The scene with {name} shadows")).len(), 160 * 90 * 3);
    }
    assert_eq!(page.matches("src=").count(), page.matches("src=\"data:").count());
    assert_eq!(page.matches("href=").count(), page.matches("href=\"#").count());

    place.run(&format!(
        "render --crowd 6 --technique uniform {SMALL} --truth --stats stats.json --output lit.png"
    ));
    let error = number(&place.json("stats.json"), "error");
    assert!(error > 0.0);
    assert!(picture(&page, "The scene with uniform shadows") == place.png("lit.png").1);
    let (_, section) = page.split_once("id=\"uniform\"").unwrap();
    assert!(section.split_once("<dd>").unwrap().1.starts_with(&format!("{error:.4}<")));

    for (heading, key) in [("Leaks", "leaks"), ("Blotches", "blotches")] {
        let shown = section.split_once(&format!("<dt>{heading}</dt><dd>")).unwrap().1;
        let shown = shown.split('<').next().unwrap().replace(',', "");
        assert_eq!(shown, place.json("stats.json")[key].to_string());
    }

    let difference = picture(&page, "The difference between uniform and ray tracing");
    let count = |color| difference.as_chunks().0.iter().filter(|&&pixel| pixel == color).count();
    let [missing, extra, correct] = [[0, 92, 230], [240, 80, 0], [165, 170, 180]].map(count);
    assert!(((missing + extra) as f64 / (missing + correct) as f64 - error).abs() < 1e-9);
}

#[test]
fn a_file_and_a_node_that_are_named_as_markup_stay_text() {
    let place = Place::new();
    let (file, node) = ("<script>.gltf", "\"><script>alert('&')</script>");
    place.write_roof(file, node);
    let options = format!("--technique planar,uniform,planar --frames 1 -o page.html {SMALL}");
    Ran::succeeded(
        place.command("compare").args([file, "--receive-only", node]).args(options.split(' ')),
    );
    let page = fs::read_to_string(place.path("page.html")).unwrap();
    assert!(!page.contains("<script"));
    assert!(page.contains("<h1>&#60;script&#62;.gltf</h1>"));
    // Scenery casts no planar shadow, so all the wrong pixels are on the ground.
    let node = "&#34;&#62;&#60;script&#62;alert(&#39;&#38;&#39;)&#60;/script&#62;";
    assert!(page.contains(&format!("100% of its wrong pixels are on <q>{node}</q>")));
    assert_eq!(page.matches("<dl>").count(), 2);
}

#[test]
fn a_report_never_replaces_its_scene() {
    let place = Place::new();
    place.write_roof("roof.gltf", "ground");
    assert_fails(&place, &mut place.command("compare roof.gltf -o roof.gltf"), 1, &["an input"]);
}
