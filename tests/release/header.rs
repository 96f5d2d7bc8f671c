//! Today's C header against each release's, declaration by declaration. The hosts cannot do this alone:
//! no frame gives them every status and verdict, and a field that they leave at 0 could move unseen.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{ROOT, releases, scratch};

/// C that compiles, after a later header, only if that keeps what `released` declares.
fn restate(released: &str) -> String {
    let mut lines = released.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    let mut code = String::new();
    while let Some(line) = lines.next() {
        let constant = match line.strip_prefix("#define ") {
            Some(definition) => definition.split_once(' '),
            None => line.trim_end_matches(',').split_once(" = "),
        };
        let structure = line.strip_prefix("typedef struct ").and_then(|it| it.strip_suffix(" {"));
        if let Some((name, value)) = constant {
            code += &holds(&format!("{name} == {value}"), &format!("{name} has another value"));
        } else if let Some(name) = structure {
            let fields = lines.by_ref().take_while(|line| !line.starts_with('}'));
            code += &restate_struct(name, &Vec::from_iter(fields.filter(|it| !it.is_empty())));
        } else if line.contains("antumbra_") || line.starts_with("typedef ") {
            // C allows a function or a type to be declared again, but only as it was.
            let mut declaration = line.to_owned();
            while !declaration.ends_with(';') {
                declaration += lines.next().unwrap();
            }
            // Before C23, an enum's name is that of an integer.
            if !line.starts_with("typedef enum ") {
                code += &(declaration + "\n");
            }
        }
    }
    code
}

fn restate_struct(name: &str, fields: &[&str]) -> String {
    let mut code = format!("typedef struct {{ {} }} Old{name};\n", fields.concat());
    for declaration in fields {
        let declarator = declaration.split(['[', ';']).next().unwrap();
        let field = declarator.rsplit([' ', '*']).next().unwrap();
        let [old, new] = ["Old", ""].map(|age| format!("__typeof__((({age}{name} *)0)->{field})"));
        let same_type = format!("__builtin_types_compatible_p({old}, {new})");
        let same_offset = format!("offsetof(Old{name}, {field}) == offsetof({name}, {field})");
        code += &holds(&same_type, &format!("{name}.{field} has another type"));
        code += &holds(&same_offset, &format!("{name}.{field} has moved"));
    }
    if fields[0] != "uint32_t size;" {
        code +=
            &holds(&format!("sizeof(Old{name}) == sizeof({name})"), &format!("{name} has grown"));
    }
    code
}

fn holds(condition: &str, otherwise: &str) -> String {
    format!("_Static_assert({condition}, \"{otherwise}\");\n")
}

/// The compiler's complaints, if `later` does not keep what `released` declares.
fn compare(released: &str, later: &str, directory: &Path) -> Result<(), String> {
    let source = directory.join("header.c");
    fs::write(&source, later.to_owned() + &restate(released)).unwrap();
    let output =
        Command::new("cc").args(["-std=c11", "-fsyntax-only"]).arg(source).output().unwrap();
    output.status.success().then_some(()).ok_or(String::from_utf8_lossy(&output.stderr).into())
}

fn header_of(release: &Path) -> String {
    fs::read_to_string(release.join("c/released/antumbra.h")).unwrap()
}

#[test]
fn the_header_keeps_every_released_constant_field_and_signature() {
    let today = fs::read_to_string(Path::new(ROOT).join("include/antumbra.h")).unwrap();
    for release in releases() {
        let kept = compare(&header_of(&release), &today, &scratch(&release, "header"));
        kept.unwrap_or_else(|complaints| panic!("{}:\n{complaints}", release.display()));
    }
}

#[test]
fn the_comparison_of_headers_allows_additions_and_nothing_else() {
    let release = Path::new(ROOT).join("tests/release/0.1.0");
    let (header, directory) = (header_of(&release), scratch(&release, "edited header"));
    let edited = |old: &str, new: &str| {
        assert!(header.contains(old), "{old}");
        compare(&header, &header.replace(old, new), &directory)
    };
    assert_eq!(edited("} AntumbraFrame;", "double more; } AntumbraFrame;"), Ok(()));
    assert_eq!(edited("VERDICT_OFF = 7,", "VERDICT_OFF = 7, ANTUMBRA_VERDICT_MORE = 8,"), Ok(()));
    for (old, new, named) in [
        ("VERDICT_HIDDEN = 4", "VERDICT_HIDDEN = 9", "ANTUMBRA_VERDICT_HIDDEN has another value"),
        ("NONE 4294967295", "NONE 0", "ANTUMBRA_NONE has another value"),
        ("float near_hint;", "float more, near_hint;", "AntumbraSettings.near_hint has moved"),
        ("float coarsening;", "int32_t coarsening;", "AntumbraStats.coarsening has another type"),
        ("} AntumbraPart;", "double more; } AntumbraPart;", "AntumbraPart has grown"),
        ("uint64_t completed)", "uint32_t completed)", "antumbra_begin_frame"),
        ("uint64_t AntumbraView;", "uint32_t AntumbraView;", "AntumbraView"),
    ] {
        let complaints = edited(old, new).expect_err(new);
        assert!(complaints.contains(named), "{complaints}");
    }
}
