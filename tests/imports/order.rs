//! The one direction in which the library's folders may import each other.

use std::path::Path;

use crate::graph::Graph;

/// From the top down. No folder imports one in a row above its own, and those of the last row import no other folder.
const ORDER: [&[&str]; 7] = [
    &["capi"],
    &["shadows"],
    &["lookup"],
    &["sources"],
    &["draw", "view"],
    &["scene"],
    &["mesh", "gpu", "math"],
];

/// A line for each import that goes against the order, or from one source of shadow to another.
pub fn faults(graph: &Graph) -> Vec<String> {
    let folders: Vec<_> = graph.imports().map(|(from, to)| (folder(from), folder(to))).collect();
    graph.describe(|from, to| match (folder(from), folder(to)) {
        (Some(a), Some(b)) if a != b => match (row(a), row(b)) {
            (Some(row), _) if row == ORDER.len() - 1 => true,
            // Within a row either may import the other, but not both.
            (Some(one), Some(other)) if one == other => folders.contains(&(Some(b), Some(a))),
            (Some(one), Some(other)) => one > other,
            _ => false,
        },
        _ => source(graph, from).zip(source(graph, to)).is_some_and(|(a, b)| a != b),
    })
}

fn row(folder: &str) -> Option<usize> {
    ORDER.iter().position(|row| row.contains(&folder))
}

/// The name of the module in `directory` that a file is, or is part of.
fn module_in<'a>(directory: &str, file: &'a Path) -> Option<&'a str> {
    Path::new(file.strip_prefix(directory).ok()?.iter().next()?).file_stem()?.to_str()
}

/// `src/shadows.rs` goes with `src/shadows/`. Loose files, such as `src/error.rs`, are in no folder.
fn folder(file: &Path) -> Option<&str> {
    module_in("src", file).filter(|name| row(name).is_some() || file.iter().count() > 2)
}

/// A source has a folder. Loose files in `src/sources/` are what sources share.
fn source<'a>(graph: &Graph, file: &'a Path) -> Option<&'a str> {
    module_in("src/sources", file).filter(|name| {
        let folder = Path::new("src/sources").join(name);
        graph.imports().any(|(from, to)| from.starts_with(&folder) || to.starts_with(&folder))
    })
}
