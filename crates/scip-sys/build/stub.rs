//! Makes programs find SCIP at run time with no rpath and no `LD_LIBRARY_PATH`.
//!
//! Cargo does not pass an rpath on to a crate's dependants, so each of them would need a build
//! script. They link against a stub instead, which has SCIP's function names and, as its soname, the
//! absolute path of the real library. The linker copies the soname into the program, and the loader
//! opens that path. The stub itself is never loaded.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{Result, env_path, run};

/// The name that the linker knows the stub by.
pub const NAME: &str = "scip_stub";

/// Builds the stub in `out_dir`.
pub fn build(library: &Path, out_dir: &Path) -> Result<()> {
    let symbols = run(Command::new("nm")
        .args(["--dynamic", "--defined-only"])
        .arg(library))
    .map_err(needs_toolchain)?;
    let symbols = String::from_utf8(symbols)?;
    // Lines read "ADDRESS KIND NAME", and kind T is a function. C++ internals are left out.
    let functions: Vec<&str> = symbols
        .lines()
        .filter_map(|line| Some(line.split_once(" T ")?.1))
        .filter(|name| name.starts_with("SCIP") || name.starts_with("BMS"))
        .collect();
    if !functions.contains(&"SCIPcreate") {
        return Err(format!("{} is not the SCIP library", library.display()).into());
    }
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
    .map_err(needs_toolchain)?;
    Ok(())
}

fn needs_toolchain(error: impl Display) -> String {
    format!("{error}\nA C toolchain is needed (Debian, Ubuntu: apt install build-essential).")
}
