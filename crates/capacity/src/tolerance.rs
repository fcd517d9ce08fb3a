//! The solver's tolerances. Flows are in units of the largest commodity.

/// A load fits a capacity that it passes by at most this share. The checker allows ten times more.
pub(crate) const FIT: f64 = 1e-7;
/// A value of a master variable, or a share of a commodity, below this is zero.
pub(crate) const ZERO: f64 = 1e-9;
/// A path enters the subproblem if it is shorter than its commodity's dual by this much.
pub(crate) const PRICE: f64 = 1e-9;
/// Rounding is not applied to a right-hand side within this share above a multiple of the divisor,
/// where rounding errors could have carried it over.
pub(crate) const ROUNDING: f64 = 2e-8;
/// Two costs within this share of each other are equal.
pub(crate) const COST: f64 = 1e-9;
