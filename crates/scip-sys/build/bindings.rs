//! Takes the ready-made bindings from the published `scip-sys` crate.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{Result, run};

/// A package outside the workspace, so that the workspace's patch does not apply to it.
const MANIFEST: &str = r#"
[package]
name = "bindings-lookup"
edition = "2021"

[lib]
path = "lib.rs"

[dependencies]
scip-sys = { version = "=0.1.28", default-features = false }

[workspace]
"#;

/// Returns the text of the bindings for a platform, as the published crate names it.
pub fn fetch(platform: &str, out_dir: &Path) -> Result<String> {
    let folder = out_dir.join("lookup");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("Cargo.toml"), MANIFEST)?;
    fs::write(folder.join("lib.rs"), "")?;

    let cargo = env::var("CARGO")?;
    let ask = |options: &[&str]| {
        run(Command::new(&cargo)
            .args(["metadata", "--format-version=1", "--manifest-path"])
            .arg(folder.join("Cargo.toml"))
            .args(options))
    };
    let metadata = ask(&["--offline"]).or_else(|_| ask(&[])).map_err(|error| {
        format!("cargo could not download scip-sys 0.1.28, which holds the bindings: {error}")
    })?;

    let metadata: serde_json::Value = serde_json::from_slice(&metadata)?;
    let manifest = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|package| package["name"] == "scip-sys")
        .and_then(|package| package["manifest_path"].as_str())
        .ok_or("cargo metadata does not list scip-sys")?;
    let file = Path::new(manifest).with_file_name(format!("src/bindings/{platform}.rs"));
    Ok(fs::read_to_string(&file).map_err(|error| format!("{}: {error}", file.display()))?)
}
