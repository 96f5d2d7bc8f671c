//! Holds what Rust declares and binds to what the compiled shaders say, for tests.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use ash::vk::DescriptorType as Kind;
use spirq::ty::{AccessType, DescriptorType, Type};
use spirq::var::Variable;

use super::descriptors::{Binding, Descriptors};

/// Every file under a folder of `shaders/`, by its path from that folder.
fn files(folder: &str) -> BTreeMap<String, PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders").join(folder);
    let (mut pending, mut files) = (vec![root.clone()], BTreeMap::new());
    while let Some(path) = pending.pop() {
        match path.read_dir() {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
                files.insert(name, path);
            }
        }
    }
    files
}

/// The variables of each shader, by its name.
pub(crate) static SHADERS: LazyLock<BTreeMap<String, Vec<Variable>>> = LazyLock::new(|| {
    let reflect = |(name, path): (String, PathBuf)| {
        let words = std::fs::read(path).unwrap();
        let reflected = spirq::ReflectConfig::new().spv(words).ref_all_rscs(true).reflect();
        let entry = reflected.unwrap_or_else(|error| panic!("{name}: {error}")).remove(0);
        (name.trim_end_matches(".spv").to_owned(), entry.vars)
    };
    files("spirv/debug").into_iter().map(reflect).collect()
});

/// Visits every struct within a type, with its stride if it is an array's element.
fn visit(
    kind: &Type,
    stride: Option<usize>,
    see: &mut impl FnMut(&spirq::ty::StructType, Option<usize>),
) {
    match kind {
        Type::Array(array) => visit(&array.element_ty, array.stride, see),
        Type::Struct(fields) => {
            see(fields, stride);
            fields.members.iter().for_each(|member| visit(&member.ty, None, see));
        }
        _ => {}
    }
}

/// Only a block of push constants may go on after these fields.
pub(crate) fn assert_layout(name: &str, size: usize, fields: &[(&str, usize)]) {
    let mut uses = 0;
    for (shader, variable) in
        SHADERS.iter().flat_map(|(name, all)| all.iter().map(move |it| (name, it)))
    {
        let (Variable::Descriptor { ty, .. } | Variable::PushConstant { ty, .. }) = variable else {
            continue;
        };
        let pushed = matches!(variable, Variable::PushConstant { .. });
        visit(ty, None, &mut |found, stride| {
            if found.name.as_deref() == Some(name) {
                let members = found.members.iter();
                let members = members.map(|it| (it.name.as_deref().unwrap(), it.offset.unwrap()));
                let members: Vec<_> = members.filter(|it| !pushed || it.1 != size).collect();
                assert_eq!(members, fields, "{name} in {shader}");
                assert_eq!(stride.unwrap_or(size), size, "{name} in {shader}");
                uses += 1;
            }
        });
    }
    assert_ne!(uses, 0, "no shader has {name}");
}

/// The shaders name a number as `const TYPE NAME = VALUE;` or `#define NAME VALUE`.
pub(crate) fn assert_constant(name: &str, value: f64) {
    static CONSTANTS: LazyLock<HashMap<String, f64>> = LazyLock::new(|| {
        let mut constants = HashMap::new();
        for (_, path) in files("").into_iter().filter(|file| !file.0.starts_with("spirv/")) {
            for line in std::fs::read_to_string(path).unwrap().lines() {
                let words: Vec<_> =
                    line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
                if let ["const", _, name, "=", value, ..] | ["#define", name, value, ..] = words[..]
                {
                    let value = value.trim_end_matches('u');
                    let number = match value.strip_prefix("0x") {
                        Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
                        None => value.parse().ok(),
                    };
                    constants.extend(number.map(|number| (name.to_owned(), number)));
                }
            }
        }
        constants
    });
    assert_eq!(CONSTANTS.get(name).map(|&value| value as f32), Some(value as f32), "{name}");
}

/// The shaders that [`assert_set`] has seen a set of.
pub(crate) static CHECKED: Mutex<Vec<&str>> = Mutex::new(Vec::new());

/// Holds a set to the shader that reads it: the kind of each binding, whether it is written, and the
/// name of its buffer.
pub(crate) fn assert_set(layout: &'static str, bindings: &[Binding]) {
    let (shader, set) = match layout {
        "receivers" => ("lookup/mask.casters.frag", 1),
        "mask" => ("lookup/mask.casters.frag", 0),
        "cut-out" => ("draw/depth.frag", 1),
        shader => (shader, 0),
    };
    let mut declared = 0;
    for variable in &SHADERS[shader] {
        let Variable::Descriptor { name, desc_bind, desc_ty, ty, .. } = variable else { continue };
        if desc_bind.set() != set {
            continue;
        }
        declared += 1;
        let place = format!("binding {} of {layout}", desc_bind.bind());
        let binding = bindings.get(desc_bind.bind() as usize).expect(&place);
        let kind = match desc_ty {
            DescriptorType::UniformBuffer() => Kind::UNIFORM_BUFFER,
            DescriptorType::StorageBuffer(_) => Kind::STORAGE_BUFFER,
            DescriptorType::UniformTexelBuffer() => Kind::UNIFORM_TEXEL_BUFFER,
            DescriptorType::SampledImage() => Kind::SAMPLED_IMAGE,
            DescriptorType::Sampler() => Kind::SAMPLER,
            DescriptorType::CombinedImageSampler() => Kind::COMBINED_IMAGE_SAMPLER,
            other => panic!("{place} is {other:?}"),
        };
        assert_eq!(binding.kind(), kind, "{place}");
        let Some((slice, written)) = binding.buffer() else { continue };
        let writes = matches!(desc_ty, DescriptorType::StorageBuffer(access) if *access != AccessType::ReadOnly);
        assert_eq!(written, writes, "whether {place} is written");
        assert!(slice.shaded || layout != "receivers", "{place} is not marked as shaded");
        let last_member = || ty.as_struct()?.members.last()?.name.clone();
        let called = name.clone().filter(|name| !name.is_empty()).or_else(last_member).unwrap();
        let called = called.trim_start_matches("antumbra_").replace('_', " ");
        let suits = ["blank", "block"].contains(&slice.name)
            || called == slice.name
            || called.ends_with(&format!(" {}", slice.name));
        assert!(suits, "{place} is {called}, but is given {}", slice.name);
    }
    assert_eq!(declared, bindings.len(), "the bindings of {layout}");
    for (kind, most) in Descriptors::MOST {
        let count = bindings.iter().filter(|binding| binding.kind() == kind).count();
        assert!(count <= most as usize, "{layout} has {count} of {kind:?}");
    }
    CHECKED.lock().unwrap().push(shader);
}
