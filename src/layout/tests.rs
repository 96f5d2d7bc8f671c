use std::collections::HashMap;
use std::path::{Path, PathBuf};

use spirq::ty::Type;
use spirq::var::Variable;

use super::*;
use crate::stats::Verdict;

type Fields = Vec<(String, usize)>;

fn files(directory: &str) -> impl Iterator<Item = PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(directory).read_dir().unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

/// Lists every struct within a type, with its stride if it is an array's element.
fn collect(kind: &Type, stride: Option<usize>, found: &mut Vec<(String, Option<usize>, Fields)>) {
    match kind {
        Type::Array(array) => collect(&array.element_ty, array.stride, found),
        Type::Struct(fields) => {
            let members = fields.members.iter();
            let offsets = members.clone().map(|it| (it.name.clone().unwrap(), it.offset.unwrap()));
            found.push((fields.name.clone().unwrap(), stride, offsets.collect()));
            members.for_each(|member| collect(&member.ty, None, found));
        }
        _ => {}
    }
}

#[test]
fn every_struct_has_the_layout_that_the_compiled_shaders_give_it() {
    let mut found = Vec::new();
    for path in files("shaders/spirv/debug") {
        let words = std::fs::read(&path).unwrap();
        let reflected = spirq::ReflectConfig::new().spv(words).ref_all_rscs(true).reflect();
        for variable in &reflected.unwrap_or_else(|error| panic!("{path:?}: {error}"))[0].vars {
            if let Variable::Descriptor { ty, .. } | Variable::PushConstant { ty, .. } = variable {
                collect(ty, None, &mut found);
            }
        }
    }
    for &(name, size, fields) in STRUCTS {
        let fields: Fields = fields.iter().map(|&(name, offset)| (name.into(), offset)).collect();
        let uses: Vec<_> = found.iter().filter(|found| found.0 == name).collect();
        assert!(!uses.is_empty(), "no shader has {name}");
        for (_, stride, offsets) in uses {
            assert_eq!(*offsets, fields, "{name}");
            assert_eq!(stride.unwrap_or(size), size, "{name}");
        }
    }
}

/// The numbers that the shaders name, as `const TYPE NAME = VALUE;` or `#define NAME VALUE`.
fn shader_constants() -> HashMap<String, f64> {
    let mut constants = HashMap::new();
    for path in files("shaders").chain(files("shaders/include")) {
        for line in std::fs::read_to_string(path).unwrap().lines() {
            let words: Vec<_> = line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
            if let ["const", _, name, "=", value, ..] | ["#define", name, value] = words[..] {
                let number = match value.strip_prefix("0x") {
                    Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
                    None => value.trim_end_matches('u').parse().ok(),
                };
                constants.extend(number.map(|number| (name.to_owned(), number)));
            }
        }
    }
    constants
}

#[test]
fn every_constant_has_the_value_that_the_shaders_give_it() {
    let shaders = shader_constants();
    const MAX_LEVELS: usize = limits::LEVELS;
    macro_rules! same {
        ($($name:ident)*) => {
            $(assert_eq!(shaders[stringify!($name)] as f32, $name as f32, stringify!($name));)*
        };
    }
    same!(GROUP_SIZE NONE HOST_BIT ANTUMBRA_CELLS MAX_LEVELS BASE_SLACK ERROR_SLACK);
    same!(METHOD_AUTO METHOD_TILE METHOD_MAP METHOD_PROJECTOR METHOD_PLANAR METHOD_OFF);
    same!(METHOD_FROM_VIEW CASTER_SELF_SHADOW CASTER_FIXED_BOUNDS TERM_MORPH TERM_LAST);
    same!(STEPS RANKS CANDIDATES CLASSES MAX_RUNS);
    for (name, verdict) in [
        ("DRAWN", Verdict::Drawn),
        ("COARSENED", Verdict::Coarsened),
        ("OUT_OF_VIEW", Verdict::OutOfView),
        ("BEYOND_REACH", Verdict::BeyondReach),
        ("HIDDEN", Verdict::Hidden),
        ("DROPPED", Verdict::Dropped),
        ("INVALID", Verdict::Invalid),
        ("OFF", Verdict::Off),
    ] {
        assert_eq!(shaders[&format!("VERDICT_{name}")], f64::from(verdict as u32));
    }
}

#[test]
fn the_crate_offers_every_shader_include() {
    let mut names: Vec<_> =
        files("shaders/include").map(|path| path.file_name().unwrap().to_owned()).collect();
    names.sort();
    assert_eq!(names, crate::SHADER_INCLUDES.iter().map(|file| file.0).collect::<Vec<_>>());
}
