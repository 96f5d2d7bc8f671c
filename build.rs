//! Lets the `shaderc` feature link on Debian 12, whose `libshaderc.so` leaves glslang's symbols
//! undefined, by linking the static archives ahead of it. Anywhere else,
//! and without that feature, this does nothing.

use std::env::var;
use std::process::Command;

/// In the order in which they need each other.
const ARCHIVES: [&str; 9] = [
    "shaderc_combined",
    "SPIRV",
    "glslang",
    "MachineIndependent",
    "GenericCodeGen",
    "OGLCompiler",
    "OSDependent",
    "SPIRV-Tools-opt",
    "SPIRV-Tools",
];

fn main() {
    let elsewhere = ["SHADERC_LIB_DIR", "VULKAN_SDK"];
    elsewhere.iter().for_each(|name| println!("cargo::rerun-if-env-changed={name}"));
    let uses_the_systems = var("CARGO_FEATURE_SHADERC").is_ok()
        && var("HOST") == var("TARGET")
        && elsewhere.iter().all(|name| var(name).is_err());
    let directory = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    if uses_the_systems && lacks_glslang(&format!("{directory}/libshaderc.so")) {
        println!("cargo::rustc-link-search=native={directory}");
        ARCHIVES.iter().for_each(|name| println!("cargo::rustc-link-lib=static:-bundle={name}"));
        println!("cargo::rustc-link-lib=dylib=stdc++");
    }
}

fn lacks_glslang(library: &str) -> bool {
    Command::new("ldd").args(["-r", library]).output().is_ok_and(|output| {
        let text = [output.stdout, output.stderr].concat();
        String::from_utf8_lossy(&text).contains("undefined symbol: _ZN7glslang")
    })
}
