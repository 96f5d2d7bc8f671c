//! Programs that were written against each release, run against today's library. `docs/compatibility.md`
//! says what a release's folder holds. The command's part is in `tools/cli/tests/release.rs`.
//!
//! The hosts are no part of the workspace, so that its edition, dependencies, format and lints can change.

mod header;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn entries(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path())
}

fn releases() -> Vec<PathBuf> {
    let all = entries(&Path::new(ROOT).join("tests/release"));
    let releases: Vec<_> = all.filter(|path| path.is_dir()).collect();
    assert!(releases.iter().any(|path| path.ends_with("0.1.0")), "the first release is gone");
    releases
}

/// An empty directory, so that no file of an earlier run stands in for one that is gone.
fn scratch(release: &Path, purpose: &str) -> PathBuf {
    let all = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release");
    let path = all.join(release.file_name().unwrap()).join(purpose);
    if path.exists() {
        fs::remove_dir_all(&path).unwrap();
    }
    fs::create_dir_all(&path).unwrap();
    path
}

/// Runs a command that must succeed, and returns its standard output.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{command:?}: {}\n{stdout}{stderr}", output.status);
    stdout.into_owned()
}

/// Today's library, as Cargo has built it.
struct Library {
    /// What `rustc` needs to link the crate.
    rustc_arguments: Vec<OsString>,
    /// Where the C libraries are.
    directory: PathBuf,
}

/// The selection is that of `tools/run test`, so that nothing is compiled again.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let messages = run(Command::new(env!("CARGO"))
        .current_dir(ROOT)
        .args(["build", "--workspace", "--features=capi,shaderc", "--example=antumbra"])
        .args(["--message-format=json-render-diagnostics", "--target-dir"])
        .arg(target));
    let mut rustc_arguments = vec!["-L".into(), target.join("debug/deps").into()];
    for line in messages.lines() {
        let message: Value = serde_json::from_str(line).unwrap();
        let texts =
            |key: &str| message[key].as_array().into_iter().flatten().flat_map(Value::as_str);
        rustc_arguments.extend(texts("linked_paths").map(|path| format!("-L{path}").into()));
        if message["target"]["name"] == "antumbra" {
            let crates = texts("filenames").filter(|file| file.ends_with(".rlib"));
            rustc_arguments.extend(crates.map(|file| format!("--extern=antumbra={file}").into()));
        }
    }
    Library { rustc_arguments, directory: target.join("debug/examples") }
});

#[test]
fn no_file_of_a_release_has_been_edited_added_or_removed() {
    for release in releases() {
        run(Command::new("sha256sum")
            .args(["--check", "--quiet", "SHA256SUMS"])
            .current_dir(&release));
        let sums = fs::read_to_string(release.join("SHA256SUMS")).unwrap();
        let names = sums.lines().map(|line| line.split_once("  ").unwrap().1).chain(["SHA256SUMS"]);
        let recorded: BTreeSet<_> = names.map(|name| release.join(name)).collect();
        let mut pending = vec![release];
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(entries(&path));
            } else {
                assert!(recorded.contains(&path), "{} is no part of the release", path.display());
            }
        }
    }
}

#[test]
fn every_driver_runs_each_releases_rust_host_and_receivers() {
    for release in releases() {
        let (build, work) = (scratch(&release, "rust"), scratch(&release, "receivers"));
        run(Command::new("rustc")
            .args(["--edition=2024", "--cap-lints=allow", "-Cstrip=debuginfo", "--out-dir"])
            .args([&build, &release.join("rust/main.rs")])
            .args(&LIBRARY.rustc_arguments));
        run(Command::new(build.join("main")).arg(work));
    }
}

#[test]
fn each_releases_c_hosts_run_with_its_header() {
    for release in releases() {
        let build = scratch(&release, "c");
        run(Command::new("cmake")
            .arg("-S")
            .arg(release.join("c"))
            .arg("-B")
            .arg(&build)
            .args([&format!("-DANTUMBRA_ROOT={ROOT}"), "-DANTUMBRA_SHADERC=ON"])
            .arg(format!("-DANTUMBRA_LIBRARY_DIR={}", LIBRARY.directory.display())));
        run(Command::new("cmake").arg("--build").arg(&build));
        run(Command::new("ctest")
            .args(["--output-on-failure", "--no-tests=error"])
            .current_dir(build));
    }
}
