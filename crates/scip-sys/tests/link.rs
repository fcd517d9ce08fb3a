//! A program with no build script of its own finds the library that the bindings describe.

#[test]
fn the_library_loads_and_fits_the_bindings() {
    // SAFETY: both functions return a constant.
    let version = unsafe { (scip_sys::SCIPmajorVersion(), scip_sys::SCIPminorVersion()) };
    assert_eq!(version, (10, 0));
}
