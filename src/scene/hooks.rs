//! The host's own code in the casters' shaders.

use std::collections::HashMap;

use ash::vk;

/// The casters' shaders, compiled with a hook.
#[derive(Debug)]
pub(crate) struct Hook {
    pub name: String,
    /// By the name of the library's shader that each replaces.
    pub spirv: HashMap<&'static str, Vec<u8>>,
    pub deforms: bool,
    pub cuts: bool,
    pub set_layout: Option<vk::DescriptorSetLayout>,
}
