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
pub(crate) use flows::{flows, routings};
