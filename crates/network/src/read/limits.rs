//! The sizes past which input is refused. docs/formats.md lists them for users.

/// Bytes in one file, after decompression.
pub(crate) const FILE_BYTES: u64 = 256 << 20;
/// Nodes in a network.
pub(crate) const NODES: usize = 1_000_000;
/// Links in a network.
pub(crate) const LINKS: usize = 2_000_000;
/// Demands in a network.
pub(crate) const DEMANDS: usize = 2_000_000;
/// Bytes in a name.
pub(crate) const NAME_BYTES: usize = 1000;
/// The magnitude of a number. Sums and products of such numbers stay finite.
pub(crate) const NUMBER: f64 = 1e30;
