//! The checks themselves, on small crates whose answers are known.

use std::path::Path;

use crate::graph::Graph;
use crate::order;

/// Each file is given by its path below `src/`.
fn graph(files: &[(&str, &str)]) -> Graph {
    Graph::of(Path::new("src/lib.rs"), &|path| {
        let file = files.iter().find(|(name, _)| Path::new("src").join(name) == path);
        file.map(|(_, text)| text.to_string())
    })
}

/// Whether `a.rs`, with this text, is in a circle with `b.rs`, which imports it.
fn closes_a_circle(text: &str) -> bool {
    let graph = graph(&[
        ("lib.rs", "mod a; mod b; mod c; pub use c::Renamed;"),
        ("a.rs", &format!("pub struct A; {text}")),
        ("b.rs", "pub struct B(crate::a::A); pub fn b() {} made!(Made);"),
        ("c.rs", "pub use crate::b::{B as Renamed, *}; pub struct C;"),
    ]);
    let circles = Vec::from_iter(graph.circles().into_iter().map(Vec::from_iter));
    assert!(circles.is_empty() || circles == [["src/a.rs", "src/b.rs"].map(Path::new)]);
    !circles.is_empty()
}

#[test]
fn an_import_is_found_however_it_is_written() {
    for text in [
        "use crate::b::B;",
        "use crate::Renamed;",
        "use crate::b::Made;",
        "use crate::b::{self as other}; fn f() { other::b() }",
        "use crate::c::*; fn f(_: Vec<B>) {}",
        "pub use crate::b::B; impl B {}",
        "fn f() { super::b::B::new(); }",
        "fn f() { use crate::b::b; }",
        "fn f() { assert!(x.y < g(&crate::Renamed::MAX)); }",
        "mod inner { use super::super::b::B; }",
    ] {
        assert!(closes_a_circle(text), "{text}");
    }
}

#[test]
fn re_exports_tests_and_namesakes_are_no_imports() {
    for text in [
        "pub(crate) use crate::b::B;",
        "use crate::c::C;",
        "use other::b::B; fn f(_: B) {}",
        "use crate::c::*; fn f(b: u8) -> u8 { b }",
        "#[cfg(test)] mod tests { use crate::b::B; }",
        "#[cfg(test)] mod tests;",
        "/// See [`crate::b::B`].\nfn f() {}",
    ] {
        assert!(!closes_a_circle(text), "{text}");
    }
}

#[test]
fn a_circle_may_pass_through_a_parent_and_be_of_any_length() {
    let circle_sizes = |parent| {
        let graph = graph(&[
            ("lib.rs", "mod a;"),
            ("a/mod.rs", &format!("mod b; mod c; pub use b::B; struct A; {parent}")),
            ("a/b.rs", "pub struct B(super::c::C);"),
            ("a/c.rs", "pub struct C(super::A);"),
        ]);
        graph.circles().iter().map(|circle| circle.len()).collect::<Vec<_>>()
    };
    assert_eq!(circle_sizes(""), []);
    assert_eq!(circle_sizes("fn f(_: B) {}"), [3]);
}

#[test]
fn folders_are_held_to_their_order() {
    let faults = |imports: &[(&str, &str)]| {
        let files = [
            ("lib.rs", "mod draw; mod error; mod gpu; mod math; mod sources; mod view;"),
            ("error.rs", ""),
            ("draw.rs", ""),
            ("gpu/mod.rs", ""),
            ("math/mod.rs", ""),
            ("view/mod.rs", ""),
            ("sources/mod.rs", "mod maps; mod request; mod tiles;"),
            ("sources/request.rs", ""),
            ("sources/maps/mod.rs", ""),
            ("sources/tiles/mod.rs", ""),
        ]
        .map(|(file, text)| {
            let own = imports.iter().filter(|(from, _)| *from == file);
            (
                file,
                own.fold(text.to_string(), |text, (_, to)| format!("{text} use crate::{to}::X;")),
            )
        });
        order::faults(&graph(&files.each_ref().map(|(file, text)| (*file, text.as_str())))).len()
    };
    let allowed = [
        ("sources/mod.rs", "sources::maps"),
        ("sources/tiles/mod.rs", "sources::request"),
        ("sources/tiles/mod.rs", "draw"),
        ("draw.rs", "view"),
        ("view/mod.rs", "gpu"),
        ("gpu/mod.rs", "error"),
    ];
    assert_eq!(faults(&allowed), 0);
    assert_eq!(faults(&[("draw.rs", "sources::request")]), 1);
    assert_eq!(faults(&[("gpu/mod.rs", "math")]), 1);
    assert_eq!(faults(&[("sources/tiles/mod.rs", "sources::maps")]), 1);
    assert_eq!(faults(&[("draw.rs", "view"), ("view/mod.rs", "draw")]), 2);
}
