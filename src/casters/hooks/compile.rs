//! Compiles the casters' shaders around a hook.

use ash::vk;

use super::Hook;
use crate::error::{Error, Result, require};
use crate::shader_sources;

const VERTEX: &[(&str, &str)] =
    shader_sources!["": "atlas.vert", "map.vert", "projector.vert", "planar.vert"];
const FRAGMENT: &[(&str, &str)] =
    shader_sources!["": "depth.frag", "projector.frag", "planar.frag"];
const INCLUDES: &[(&str, &str)] = shader_sources!["":
    "types.glsl",
    "batch.glsl",
    "host_matrix.glsl",
    "caster_vertex.glsl",
    "caster_fragment.glsl"
];

/// GLSL for [`Shadows::add_hook`](crate::Shadows::add_hook). Needs the `shaderc` feature.
///
/// The code may declare resources in set `ANTUMBRA_HOOK_SET`. It may rely on nothing else of the
/// shader around it than what [`deform`](Self::deform) and [`cut`](Self::cut) name.
#[derive(Debug, Clone, Copy)]
pub struct HookDesc<'a> {
    name: &'a str,
    deform: Option<&'a str>,
    cut: Option<&'a str>,
    set_layout: Option<vk::DescriptorSetLayout>,
}

impl<'a> HookDesc<'a> {
    /// `name` stands for the code in compiler messages and in pipelines' debug names.
    pub fn new(name: &'a str) -> Self {
        Self { name, deform: None, cut: None, set_layout: None }
    }

    /// Vertex code that defines `vec3 antumbra_deform(AntumbraVertex vertex)`. It returns the
    /// bind-space position to skin, given `vertex.position` (after morphing), `vertex.uv` and
    /// `vertex.caster`, the caster's shader id.
    #[must_use]
    pub fn deform(mut self, glsl: &'a str) -> Self {
        self.deform = Some(glsl);
        self
    }

    /// Fragment code that defines `bool antumbra_casts(AntumbraFragment fragment)`. It returns false
    /// for a hole, given `fragment.uv` and `fragment.caster`.
    #[must_use]
    pub fn cut(mut self, glsl: &'a str) -> Self {
        self.cut = Some(glsl);
        self
    }

    /// The layout of the code's resources, without dynamic offsets. Give the set itself to
    /// [`Shadows::set_hook_set`](crate::Shadows::set_hook_set).
    #[must_use]
    pub fn set_layout(mut self, layout: vk::DescriptorSetLayout) -> Self {
        self.set_layout = Some(layout).filter(|&layout| layout != vk::DescriptorSetLayout::null());
        self
    }

    pub(crate) fn compile(&self) -> Result<Hook> {
        let Self { name, deform, cut, set_layout } = *self;
        require!(deform.or(cut).is_some(), InvalidInput, "hook {name:?} has no code");
        require!(
            [Some(name), deform, cut].iter().flatten().all(|text| !text.contains('\0')),
            InvalidInput,
            "hook {name:?} has a zero byte in its name or its code"
        );
        let stages = [
            (deform, VERTEX, shaderc::ShaderKind::Vertex),
            (cut, FRAGMENT, shaderc::ShaderKind::Fragment),
        ];
        let mut spirv = std::collections::HashMap::new();
        for (code, shaders, kind) in stages {
            for (code, &(file, source)) in code.into_iter().cycle().zip(shaders) {
                let compiled = self.compile_one(code, file, source, kind);
                let failed = |error| Error::Shader(format!("hook {name:?}: {error}"));
                spirv.insert(file, compiled.map_err(failed)?.as_binary_u8().to_vec());
            }
        }
        let (deforms, cuts) = (deform.is_some(), cut.is_some());
        Ok(Hook { name: name.to_owned(), spirv, deforms, cuts, set_layout })
    }

    fn compile_one(
        &self,
        code: &str,
        file: &str,
        source: &str,
        kind: shaderc::ShaderKind,
    ) -> shaderc::Result<shaderc::CompilationArtifact> {
        let mut options = shaderc::CompileOptions::new()?;
        options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
        options.add_macro_definition("HOOK", None);
        if self.set_layout.is_some() {
            options.add_macro_definition("ANTUMBRA_HOOK_SET", Some("2"));
        }
        if cfg!(feature = "shader-debug") {
            options.set_generate_debug_info();
        } else {
            options.set_optimization_level(shaderc::OptimizationLevel::Performance);
        }
        options.set_include_callback(|wanted, _, _, depth| {
            let known = INCLUDES.iter().chain(crate::SHADER_INCLUDES).find(|file| file.0 == wanted);
            let (name, content) = match known {
                Some(&(name, content)) => (name.to_owned(), content),
                None if wanted == "hook.glsl" && depth <= 2 => {
                    (format!("hook {}", self.name), code)
                }
                None => return Err("a hook cannot include files; paste their text in".to_owned()),
            };
            Ok(shaderc::ResolvedInclude { resolved_name: name, content: content.to_owned() })
        });
        shaderc::Compiler::new()?.compile_into_spirv(source, kind, file, "main", Some(&options))
    }
}
