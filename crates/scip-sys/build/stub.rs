//! Makes programs find SCIP at run time with no rpath and no `LD_LIBRARY_PATH`.
//!
//! Cargo does not pass an rpath on to a crate's dependants, so each of them would need a build
//! script. They link against a stub instead, which has SCIP's function names and, as its soname, the
//! absolute path of the real library. The linker copies the soname into the program, and the loader
//! opens that path. The stub itself is never loaded.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{Result, env_path, run};

/// The name that the linker knows the stub by.
pub const NAME: &str = "scip_stub";

/// Builds the stub in `out_dir`.
pub fn build(library: &Path, bindings: &str, out_dir: &Path) -> Result<()> {
    // The bindings also declare the C library, which the stub must not shadow.
    let functions: BTreeSet<&str> = bindings
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix("pub fn ")?.split('(').next())
        .filter(|name| name.starts_with("SCIP") || name.starts_with("BMS"))
        .collect();
    let assembly: String = functions
        .iter()
        .map(|name| format!(".globl {name}\n.type {name}, %function\n{name}: ret\n"))
        .collect();
    let source = out_dir.join("stub.s");
    fs::write(&source, assembly)?;

    let mut soname = OsString::from("-soname=");
    soname.push(library);
    let compiler = env_path("RUSTC_LINKER").unwrap_or_else(|| "cc".into());
    run(Command::new(compiler)
        .args(["-shared", "-nostdlib", "-Xlinker"])
        .arg(soname)
        .arg(source)
        .arg("-o")
        .arg(out_dir.join(format!("lib{NAME}.so"))))
    .map_err(|error| {
        format!("{error}\nInstall a C compiler (Debian, Ubuntu: apt install build-essential).")
    })?;
    Ok(())
}
