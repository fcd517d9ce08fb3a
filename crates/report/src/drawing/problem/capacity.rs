//! The view of modules that carry traffic.

use serde::Deserialize;

use super::view::{FREE_REROUTING, Links, View, Wording, at_most, when};
use crate::text::amount;

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Capacity {
    hops: Option<usize>,
    demand_hops: bool,
    directed: bool,
    bidirected: bool,
    max_utilisation: Option<f64>,
    admissible_paths: bool,
    routing_costs: bool,
    fail_each_link: bool,
    fail_each_node: bool,
    routing: Option<String>,
    protection: Option<String>,
    node_disjoint: bool,
    metric: Option<String>,
}

impl Capacity {
    /// The routing in a few words, unless it is the default, and in a sentence.
    fn routing(&self) -> (Option<&str>, String) {
        let metric = match self.metric.as_deref() {
            Some("length") => "their length",
            Some("tuned" | "attribute") => "their links' metrics",
            _ => "their number of links",
        };
        let apart = if self.node_disjoint || self.fail_each_node {
            "no node but its ends"
        } else {
            "no link"
        };
        match self.routing.as_deref() {
            _ if self.has_backups() => (
                Some("1+1"),
                format!(
                    "Each demand has a working and a backup path, which share {apart} and both carry all of it."
                ),
            ),
            Some("single") => (Some("single paths"), "Each demand takes one path.".into()),
            Some("integer") => (
                Some("whole units"),
                "A demand may be split over several paths, in whole routing units.".into(),
            ),
            Some("ecmp") => (
                Some("ECMP"),
                format!(
                    "It takes the paths that are shortest by {metric}, and each node splits it evenly among them (ECMP)."
                ),
            ),
            _ => (None, "A demand may be split over several paths.".into()),
        }
    }

    fn is_shared(&self) -> bool {
        self.protection.as_deref() == Some("shared")
    }
}

impl View for Capacity {
    fn facts(&self, _length: &dyn Fn(f64) -> String) -> Vec<Option<String>> {
        let ceiling = |share: f64| format!("loads up to {}%", amount(100.0 * share));
        vec![
            self.routing().0.map(String::from),
            when(self.is_shared(), "shared protection"),
            self.hops.map(|hops| format!("L = {hops}")),
            self.max_utilisation.map(ceiling),
        ]
    }

    fn sentences(&self, wording: Wording) -> Vec<Option<String>> {
        let direction = match self.links() {
            Links::Directed => "A link carries traffic in one direction only.",
            Links::Bidirected => "Each direction of a link has its whole capacity.",
            Links::Undirected => "Both directions of a link share its capacity.",
        };
        let ceiling = self.max_utilisation.map(|share| amount(100.0 * share));
        vec![
            Some(format!(
                "All traffic is carried at once. {}",
                self.routing().1
            )),
            when(
                self.fail_each_link && !self.has_backups(),
                "That also holds when any one link fails.",
            ),
            when(
                self.fail_each_node && !self.has_backups(),
                "That also holds when any one node fails, apart from that node's own traffic.",
            ),
            wording.groups.map(|names| {
                if self.has_backups() {
                    format!("None of these hits both paths: {names}.")
                } else {
                    format!("That also holds in each of these scenarios: {names}.")
                }
            }),
            when(
                self.is_shared(),
                "A failure moves only the traffic that it hits.",
            ),
            Some(direction.to_owned()),
            ceiling.map(|share| format!("No link is loaded beyond {share}% of its capacity.")),
            self.hops.map(at_most),
            when(self.demand_hops, "A demand's own hop limit holds."),
            when(
                self.admissible_paths,
                "A demand that lists its paths takes no others.",
            ),
            when(
                self.routing_costs,
                "A link also costs its routing cost times its largest load.",
            ),
        ]
    }

    fn links(&self) -> Links {
        match (self.directed, self.bidirected) {
            (true, _) => Links::Directed,
            (_, true) => Links::Bidirected,
            _ => Links::Undirected,
        }
    }

    fn rerouting(&self) -> &'static str {
        match self.routing.as_deref() {
            _ if self.has_backups() => {
                "Nothing is rerouted: a demand is lost if both of its paths are hit."
            }
            _ if self.is_shared() => {
                "The traffic that is hit is rerouted over the capacity that is left, and the rest stays."
            }
            Some("ecmp") => {
                "Traffic takes the shortest paths that are left, and an overloaded link drops what it cannot carry."
            }
            Some("single" | "integer") => {
                "All traffic is rerouted over the capacity that is left, by the design's own routing."
            }
            _ => FREE_REROUTING,
        }
    }

    fn has_backups(&self) -> bool {
        self.protection.as_deref() == Some("1+1")
    }

    fn has_routing_costs(&self) -> bool {
        self.routing_costs
    }
}
