//! The engine's tolerances.

/// SCIP's feasibility tolerance: a row may be off by this share of `max(1, |side|)`.
pub const FEASIBILITY: f64 = 1e-6;

/// A cut counts when it is violated by more than this share of `max(1, |rhs|)`. It lies above
/// [`FEASIBILITY`], so that every cut that counts moves the LP.
pub const VIOLATION: f64 = 2e-6;

/// A value this close to a whole number is that number.
pub const INTEGRALITY: f64 = 1e-6;

/// A value this small is zero.
pub const ZERO: f64 = 1e-9;

/// A bound within this share of the best cost proves it optimal.
pub const OPTIMALITY: f64 = 1e-12;

/// Where costs have no common unit, a node is pruned once its bound is within this share of the
/// best cost. With a common unit, pruning is exact.
pub const PRUNING: f64 = 1e-9;
