//! LP rounding and variable fixing, for any problem of [`hopsnd_core`].
//!
//! [`LpFixing`] is the heuristic of Botton, Fortz, Gouveia and Poss. A problem's own search plugs
//! in through [`Separator::propose`](hopsnd_core::Separator::propose), which is called with the
//! points of the LP and of the restricted tree.

mod fixing;
mod rounding;

pub use fixing::LpFixing;
