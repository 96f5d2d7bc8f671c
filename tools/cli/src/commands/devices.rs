//! `antumbra devices`

use anyhow::Result;
use ash::vk::PhysicalDeviceType as Kind;

use crate::output::{finish, print};

pub fn run() -> Result<()> {
    for (index, device) in antumbra_stage::devices()?.iter().enumerate() {
        let kind = match device.kind {
            Kind::DISCRETE_GPU => "discrete GPU",
            Kind::INTEGRATED_GPU => "integrated GPU",
            Kind::VIRTUAL_GPU => "virtual GPU",
            Kind::CPU => "software",
            _ => "other",
        };
        let verdict = match &device.lacks {
            Some(lacks) => format!("unusable: {lacks}"),
            None if index == 0 => "lacks nothing; the default".into(),
            None => "lacks nothing".into(),
        };
        let [major, minor, patch] = device.api_version;
        print(&device.name);
        print(format_args!("  {kind}, Vulkan {major}.{minor}.{patch}, {}", device.driver));
        print(format_args!("  {verdict}"));
    }
    finish()
}
