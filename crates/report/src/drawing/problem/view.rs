//! What drawings ask of a problem.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use hopsnd_network::{Demand, Network};

use crate::Error;
use crate::text::count;

pub(super) const FREE_REROUTING: &str = "All traffic is rerouted over the capacity that is left, to lose the least and then to keep the busiest link least loaded.";

/// What a view's sentences are made with.
pub(crate) struct Wording<'a> {
    pub network: &'a Network,
    /// The names of the risk groups or scenarios, if there are any.
    pub groups: Option<String>,
    /// The names of the relays.
    pub relays: String,
    /// These write a number with its unit.
    pub length: &'a dyn Fn(f64) -> String,
    pub traffic: &'a dyn Fn(f64) -> String,
}

/// The requirements that drawings heed. The defaults are those of a problem that asks for none.
pub(crate) trait View: Debug + Send + Sync + RefUnwindSafe {
    /// What was asked, in the few words of a subtitle.
    fn facts(&self, length: &dyn Fn(f64) -> String) -> Vec<Option<String>>;

    /// What was asked, in whole sentences.
    fn sentences(&self, wording: Wording) -> Vec<Option<String>>;

    /// The most links on one of a demand's disjoint paths.
    fn hop_limit(&self, _demand: &Demand) -> Option<usize> {
        None
    }

    /// The number of disjoint paths that the demand of this name asks for.
    fn paths(&self, _demand: &str) -> u64 {
        0
    }

    fn max_length(&self) -> Option<f64> {
        None
    }

    /// By link, if paths have a limit on their length.
    fn lengths(&self, _network: &Network) -> Result<Option<Vec<f64>>, Error> {
        Ok(None)
    }

    /// Whether a link's length is the distance between its ends.
    fn lengths_are_distances(&self) -> bool {
        true
    }

    fn links(&self) -> Links {
        Links::Undirected
    }

    /// What a failure does to traffic, in a sentence.
    fn rerouting(&self) -> &'static str {
        FREE_REROUTING
    }

    /// Whether each demand's two flows are a working and a backup path, which both carry all of it.
    fn has_backups(&self) -> bool {
        false
    }

    /// Whether a link's load costs something.
    fn has_routing_costs(&self) -> bool {
        false
    }

    /// What a relay costs with so many ports.
    fn relay_cost(&self, _ports: f64) -> f64 {
        0.0
    }
}

/// Which traffic shares a link's capacity.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    Undirected,
    Directed,
    Bidirected,
}

/// The sentence, if it holds.
pub(super) fn when(holds: bool, sentence: &str) -> Option<String> {
    holds.then(|| sentence.to_owned())
}

pub(super) fn at_most(hops: usize) -> String {
    format!("No path has more than {}.", count(hops, "link"))
}
