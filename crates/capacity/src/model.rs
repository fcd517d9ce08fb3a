//! The choices that exclude each other, after the attributes of SNDlib's models.

use serde::{Deserialize, Serialize};

/// Which way a link carries flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Links {
    /// Both directions share its capacity.
    Undirected,
    /// From its source to its target only.
    Directed,
    /// Each direction has its whole capacity.
    Bidirected,
}

/// What a link may buy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Capacities {
    /// At most one of its modules.
    Explicit,
    /// Any whole number of each.
    Modular,
    /// Any amount of each.
    Linear,
}

/// How a demand is spread over paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Routing {
    /// Over any paths, in any shares.
    #[default]
    Split,
    /// Each path carries whole routing units. A demand is rounded up to those.
    Integer,
    /// Each demand takes one path in each scenario.
    Single,
    /// Over the shortest paths of the links that are up. Each node splits its traffic for a target evenly
    /// among its links on those paths.
    Ecmp,
}

/// How traffic is kept up in a failure, other than by routing all of it anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Protection {
    /// Flow on a path that a scenario does not hit stays there. The rest is rerouted, and may use the
    /// capacity that it has left.
    #[serde(rename = "shared")]
    Shared,
    /// Each demand has two link-disjoint paths, which both carry all of it at all times. No scenario hits
    /// both, unless it hits an end of the demand.
    #[serde(rename = "1+1")]
    OnePlusOne,
}

/// What a link counts for in the shortest paths of [`Routing::Ecmp`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// Each link counts 1.
    #[default]
    Hops,
    /// Its [length](hopsnd_network::Link::length), or else the distance between its ends.
    Length,
    /// A whole number from 1 to 65,535, which the design chooses.
    Tuned,
    /// Its own [metric](hopsnd_network::Link::metric).
    Attribute,
}

/// The largest metric that OSPF takes.
pub(crate) const MAX_METRIC: f64 = 65_535.0;

/// The words of `--routing`.
pub const ROUTINGS: &[(&str, Routing)] = &[
    ("split", Routing::Split),
    ("integer", Routing::Integer),
    ("single", Routing::Single),
    ("ecmp", Routing::Ecmp),
];
pub(crate) const PROTECTIONS: &[(&str, Protection)] = &[
    ("shared", Protection::Shared),
    ("1+1", Protection::OnePlusOne),
];
#[cfg(feature = "clap")]
pub(crate) const METRICS: &[(&str, Metric)] = &[
    ("hops", Metric::Hops),
    ("length", Metric::Length),
    ("tuned", Metric::Tuned),
];

/// What an option calls a choice.
pub(crate) fn word<T: PartialEq>(choices: &[(&'static str, T)], choice: T) -> &'static str {
    let named = choices.iter().find(|named| named.1 == choice);
    named.map_or("", |named| named.0)
}

/// The kind of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Model {
    pub links: Links,
    pub capacities: Capacities,
    pub routing: Routing,
    pub protection: Option<Protection>,
}

impl Model {
    /// Whether traffic is split and rerouted at will.
    pub fn is_free(self) -> bool {
        self.routing == Routing::Split && self.protection.is_none()
    }
}
