//! Today's command against each release's `command.json`, which `docs/compatibility.md` describes.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// The entries under this key, of every release.
fn released(key: &str) -> Vec<(Value, Value)> {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/release"));
    let mut entries = Vec::new();
    for folder in folders.unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let release = json(&folder.join("command.json"));
        entries.extend(list(&release[key]).iter().map(|entry| (entry.clone(), release.clone())));
    }
    assert!(!entries.is_empty(), "no release lists {key}");
    entries
}

fn json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn texts(value: &Value) -> Vec<&str> {
    list(value).iter().map(|text| text.as_str().unwrap()).collect()
}

fn run(place: &TempDir, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_antumbra"))
        .args(arguments)
        .current_dir(place)
        .output()
        .unwrap()
}

#[test]
fn every_released_flag_takes_its_released_values() {
    // Arguments are read in order, so a last `--help` is reached only if those before it are good.
    let place = TempDir::new().unwrap();
    let accepts = |arguments: &[&str]| {
        let output = run(&place, &[arguments, &["--help"]].concat());
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("Usage")
    };
    assert!(!accepts(&["render", "--nonsense"]) && !accepts(&["render", "--filter", "nonsense"]));
    assert!(!accepts(&["render", "--crowd"]) && !accepts(&["render", "--no-lod=1"]));

    for (group, _) in released("options") {
        for command in texts(&group["commands"]) {
            for switch in texts(&group["switches"]) {
                assert!(accepts(&[command, switch]), "{command} refuses {switch}");
            }
            for (flag, values) in group["values"].as_object().unwrap() {
                for value in texts(values) {
                    let joined = format!("{flag}={value}");
                    let both = accepts(&[command, flag, value]) && accepts(&[command, &joined]);
                    assert!(both, "{command} refuses {flag} {value}");
                }
            }
        }
    }
}

fn is_a(kind: &str, value: &Value) -> bool {
    match kind {
        "string" => value.is_string(),
        "integer" => value.is_u64(),
        "number" => value.is_number(),
        "boolean" => value.is_boolean(),
        "object of numbers" => {
            value.as_object().is_some_and(|it| it.values().all(Value::is_number))
        }
        _ => panic!("{kind} is no kind of value"),
    }
}

#[test]
fn every_released_run_keeps_its_status_files_and_keys() {
    for (wanted, release) in released("runs") {
        let (place, arguments) = (TempDir::new().unwrap(), wanted["arguments"].as_str().unwrap());
        let output = run(&place, &arguments.split(' ').collect::<Vec<_>>());
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(Value::from(output.status.code()), wanted["status"], "{arguments}\n{stderr}");
        let files = fs::read_dir(&place).unwrap().map(|entry| entry.unwrap().file_name());
        let mut files: Vec<_> = files.collect();
        files.sort();
        assert_eq!(files, texts(&wanted["files"]), "{arguments}");

        let Some(stats) = wanted.get("stats") else { continue };
        let found = json(&place.path().join("stats.json"));
        let rows = |stats: &Value| stats.as_array().cloned().unwrap_or_else(|| vec![stats.clone()]);
        assert_eq!(found.as_array().map(Vec::len), stats.as_array().map(Vec::len), "{arguments}");
        for (found, row) in rows(&found).iter().zip(rows(stats)) {
            for group in texts(&wanted["keys"]) {
                for (key, kind) in release["keys"][group].as_object().unwrap() {
                    let kind = kind.as_str().unwrap();
                    assert!(is_a(kind, &found[key]), "{arguments}: {key} is no {kind} in {found}");
                }
            }
            for (key, value) in row.as_object().unwrap() {
                assert_eq!(&found[key], value, "{arguments}: {key}");
            }
        }
    }
}
