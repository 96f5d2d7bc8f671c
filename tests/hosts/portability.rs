//! The examples and the library on a driver that presents itself as MoltenVK does.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::c_hosts::BUILT;
use crate::{cargo, in_checkout, run};

static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
    let (source, build) =
        (in_checkout("tests/hosts/portable"), Path::new(env!("CARGO_TARGET_TMPDIR")));
    run(Command::new("cc")
        .args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror"])
        .arg(source.join("driver.c"))
        .args(["-ldl", "-o"])
        .arg(build.join("driver.so")));
    std::fs::copy(source.join("driver.json"), build.join("driver.json")).unwrap();
    build.join("driver.json")
});

/// Older loaders know only the second variable.
fn run_on_it(command: &mut Command) -> String {
    run(command.env("VK_DRIVER_FILES", &*MANIFEST).env("VK_ICD_FILENAMES", &*MANIFEST))
}

#[test]
fn the_c_hosts_run_on_a_portability_driver() {
    run_on_it(Command::new(BUILT.join("example/example_shared")).arg("--validate"));
    run_on_it(&mut Command::new(BUILT.join("frames")));
}

#[test]
fn the_rust_examples_run_on_a_portability_driver() {
    let output = run_on_it(cargo("test").args(["--example=deferred", "--example=recipes"]));
    assert_eq!(output.matches("1 passed").count(), 2, "{output}");
}
