//! Finds the SCIP library: in `SCIPOPTDIR`, in the active conda environment, or in a per-user cache
//! that is filled from the PySCIPOpt wheel.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::time::{Duration, SystemTime};

use crate::{Result, env_path, run};

/// The releases that the bindings fit.
const SERIES: &str = "10.0";
/// The release inside the wheel of `requirements.txt`.
const RELEASE: &str = "10.0.2";

/// Returns the absolute path of the shared library.
pub fn find_or_fetch(arch: &str) -> Result<PathBuf> {
    if let Some(prefix) = env_path("SCIPOPTDIR") {
        return under_prefix(&prefix).ok_or_else(|| {
            format!(
                "SCIPOPTDIR is {}, which has no lib/libscip.so.{SERIES}. Point it at SCIP \
                 {SERIES}, or unset it to have SCIP fetched.",
                prefix.display()
            )
            .into()
        });
    }
    // A conda environment is often active for other reasons, so one without SCIP is no error.
    if let Some(library) = env_path("CONDA_PREFIX").and_then(|prefix| under_prefix(&prefix)) {
        return Ok(library);
    }

    let cache = env_path("XDG_CACHE_HOME")
        .filter(|path| path.is_absolute())
        .or_else(|| Some(env_path("HOME")?.join(".cache")))
        .ok_or("there is no place to keep SCIP: set HOME, XDG_CACHE_HOME or SCIPOPTDIR")?
        .join(format!("hopsnd/scip-{RELEASE}-{arch}"));
    if let Some(library) = in_folder(&cache) {
        return Ok(library);
    }
    fill(&cache, arch).map_err(|error| {
        format!(
            "fetching it into {} failed.\n{error}\n\nInstall Python 3 with pip (Debian, Ubuntu: \
             apt install python3-pip) and let pip reach its index, or install SCIP {SERIES} and \
             set SCIPOPTDIR to the folder that holds lib/libscip.so.{SERIES}.",
            cache.display()
        )
    })?;
    in_folder(&cache)
        .ok_or_else(|| format!("{} is damaged: delete it and build again", cache.display()).into())
}

fn under_prefix(prefix: &Path) -> Option<PathBuf> {
    ["lib", "lib64"]
        .iter()
        .find_map(|name| in_folder(&prefix.join(name)))
}

/// Accepts `libscip.so.10.0`, and `libscip-HASH.so.10.0` as wheels name it.
fn in_folder(folder: &Path) -> Option<PathBuf> {
    let suffix = format!(".so.{SERIES}");
    fs::read_dir(folder.canonicalize().ok()?)
        .ok()?
        .flatten()
        .find(|entry| {
            let name = entry.file_name();
            name.to_str()
                .and_then(|name| name.strip_suffix(&suffix))
                .is_some_and(|stem| stem == "libscip" || stem.starts_with("libscip-"))
        })
        .map(|entry| entry.path())
}

/// Unpacks beside the cache and renames, so that a build never sees half a cache.
fn fill(cache: &Path, arch: &str) -> Result<()> {
    let now = SystemTime::UNIX_EPOCH.elapsed()?.as_nanos();
    let staging = cache.with_file_name(format!("partial-{}-{now}", process::id()));
    fs::create_dir_all(&staging)?;
    let outcome = unpack_wheel(&staging, arch).and_then(|libraries| {
        match fs::rename(libraries, cache) {
            // Another build got there first, with the same files.
            Err(_) if in_folder(cache).is_some() => Ok(()),
            renamed => Ok(renamed?),
        }
    });
    let _ = fs::remove_dir_all(&staging);
    outcome
}

/// Returns the folder with SCIP and the libraries that it needs.
fn unpack_wheel(staging: &Path, arch: &str) -> Result<PathBuf> {
    // No Python code of the wheel is run, so one wheel with a known hash serves every Python.
    run(Command::new("python3")
        .args(["-m", "pip", "install", "--no-deps", "--no-compile"])
        .args(["--no-user", "--only-binary=:all:", "--python-version=3.11"])
        .arg(format!("--platform=manylinux_2_28_{arch}"))
        .args(["--require-hashes", "--requirement=build/requirements.txt"])
        .arg("--target")
        .arg(staging)
        .env("PIP_REQUIRE_VIRTUALENV", "false"))?;
    let libraries = staging.join("pyscipopt.libs");
    let library = in_folder(&libraries).ok_or("the wheel holds no SCIP library")?;
    // Cargo watches this file, and would build again if it were newer than the start of the build.
    File::open(library)?.set_modified(SystemTime::now() - Duration::from_secs(24 * 60 * 60))?;
    Ok(libraries)
}
