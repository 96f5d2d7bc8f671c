//! The receivers' include inside a host's own shader.

use std::path::Path;
use std::process::Command;

use crate::{in_checkout, run};

#[test]
fn a_hosts_low_precision_does_not_reach_the_lookup() {
    let body = r#"
        #extension GL_GOOGLE_include_directive : require
        precision mediump float;
        precision mediump int;
        #define ANTUMBRA_SET 0
        #define ANTUMBRA_SOFT
        #include "antumbra.glsl"
        layout(location = 0) out float lit;
        void main() { lit = antumbra_visibility(antumbra_receiver(gl_FragCoord.xyz, vec3(1.0))); }
    "#;
    for version in ["450", "320 es"] {
        let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mediump.frag");
        std::fs::write(&source, format!("#version {version}{body}")).unwrap();
        let mut glslc = Command::new("glslc");
        glslc.args(["-S", "-o", "-", "-I"]).arg(in_checkout("shaders/include")).arg(source);
        let assembly = run(&mut glslc);
        assert!(assembly.contains("antumbra_cell_hash"));
        // In ES, `findLSB` and `bitCount` are `lowp` by definition. Their results are at most 32.
        let low = ["FindILsb", "OpBitCount"].map(|name| assembly.matches(name).count());
        let most = if version == "450" { 0 } else { low.iter().sum() };
        assert!(assembly.matches("RelaxedPrecision").count() <= most);
    }
}
