//! A host written against release 0.1.0. It needs `glslc`, and a directory to work in as its argument.
//!
//! It holds the library to what that release documented, and to nothing else.

mod content;
mod gpu;
mod host;
mod items;
mod passes;
mod pictures;
mod receivers;
mod results;
mod scene;

use antumbra::{Config, DefaultAllocator};

use crate::gpu::Gpu;
use crate::host::Host;

fn main() {
    let scratch = std::env::args_os().nth(1).expect("give a directory to work in");
    std::env::set_current_dir(scratch).unwrap();
    passes::compile_shaders();
    items::check();

    let gpu = Gpu::new();
    // SAFETY: the device outlives the allocator.
    let allocator = unsafe { DefaultAllocator::new(&gpu.context()) }.unwrap();
    let mut host = Host::new(&gpu, allocator, Config::default());
    let checks: [(&str, fn(&mut Host)); _] = [
        ("techniques and filters", pictures::techniques_and_filters),
        ("a mask", pictures::a_mask),
        ("copied content", content::copied),
        ("content in the host's buffers", content::in_the_hosts_buffers),
        ("hooks", content::hooks),
        ("errors", content::errors),
        ("receivers in GLSL", |host| receivers::check(host, "probe.comp")),
        ("receivers in HLSL", |host| receivers::check(host, "probe.hlsl")),
        ("verdicts", results::verdicts),
        ("a full atlas", results::a_full_atlas),
        ("tiles and matrices", results::tiles_and_matrices),
        ("draws and instances", results::draws_and_instances),
        ("maps", results::maps),
    ];
    for (name, check) in checks {
        eprintln!("checking {name}");
        check(&mut host);
        host.clear();
    }
    drop(host);
    eprintln!("checking the host's own conventions");
    pictures::own_conventions(&gpu);
    gpu.finish();
}
