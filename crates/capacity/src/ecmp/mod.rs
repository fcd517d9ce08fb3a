//! Designs under ECMP. The links that are up and their metrics decide all loads, and each link then gets the
//! cheapest modules for its own. So a design is a metric for each link, which is infinite if the link is left out.
//!
//! Leaving a link out can relieve others, so nothing here assumes that more links never hurt. But a link that
//! carries nothing in any state can always go: no traffic's shortest paths change.

mod annealing;
mod enumeration;
mod flows;
mod loads;
mod pricing;

pub(crate) use annealing::anneal;
pub(crate) use enumeration::Enumeration;
pub(crate) use flows::flows;

/// Two paths are equally short if their lengths differ by at most this share.
const TIE: f64 = 1e-9;

/// Whether an arc with this metric is on a shortest path, given the distances of its ends from the target.
#[inline(always)]
fn is_shortest(metric: f64, tail: f64, head: f64) -> bool {
    metric + head <= tail * (1.0 + TIE)
}
