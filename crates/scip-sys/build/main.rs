//! Gets SCIP and its bindings, and tells cargo how to link it.

mod bindings;
mod library;
mod stub;

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot set up SCIP: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    println!("cargo:rerun-if-changed=build");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let arch = env::var("CARGO_CFG_TARGET_ARCH")?;
    let platform = match (env::var("CARGO_CFG_TARGET_OS")?.as_str(), arch.as_str()) {
        ("linux", "x86_64") => "linux",
        ("linux", "aarch64") => "linux-arm",
        (os, _) => {
            return Err(format!(
                "{os} on {arch} is not supported; build on Linux for x86_64 or aarch64"
            )
            .into());
        }
    };

    let library = library::find_or_fetch(&arch)?;
    let bindings = bindings::fetch(platform, &out_dir)?;
    fs::write(out_dir.join("bindings.rs"), bindings)?;
    stub::build(&library, &out_dir)?;

    // If the library is deleted, the next build fetches it again.
    println!("cargo:rerun-if-changed={}", library.display());
    println!("cargo:rustc-link-search=native={}", out_dir.display());
    println!("cargo:rustc-link-lib=dylib={}", stub::NAME);
    if let Some(folder) = library.parent() {
        println!("cargo:libdir={}", folder.display());
    }
    Ok(())
}

/// Reads a path from an environment variable that the build depends on. Empty means unset.
fn env_path(name: &str) -> Option<PathBuf> {
    println!("cargo:rerun-if-env-changed={name}");
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// Runs a program and returns its standard output. An error quotes its standard error.
fn run(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command
        .output()
        .map_err(|error| format!("cannot run {program}: {error}"))?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{program} failed: {}", log.trim()).into());
    }
    Ok(output.stdout)
}
