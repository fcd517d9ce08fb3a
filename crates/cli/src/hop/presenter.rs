//! The problem as the driver sees it.

use hopsnd_layered::{Design, Spec};
use hopsnd_network::Network;
use serde::Serialize;

use super::stored::Fields;
use crate::solve::Presenter;
use crate::text;

/// A network, what is asked of it, and the price of each link.
pub struct Hop<'a> {
    pub network: &'a Network,
    pub spec: Spec,
    pub costs: Vec<f64>,
}

impl Presenter for Hop<'_> {
    type Design = Design;

    const KIND: &'static str = super::KIND;

    fn spec(&self) -> impl Serialize {
        self.spec
    }

    fn headline(&self) -> String {
        let Spec {
            paths,
            hops,
            node_disjoint,
            ..
        } = self.spec;
        let path = match (paths, node_disjoint) {
            (1, _) => "path",
            (_, true) => "node-disjoint path",
            (_, false) => "link-disjoint path",
        };
        format!(
            "{} of at most {} (K={paths}, L={hops}) for {}",
            text::count(paths, path),
            text::count(hops, "hop"),
            text::count(self.network.demands().len(), "demand")
        )
    }

    fn cost(&self, design: &Design) -> f64 {
        design.cost
    }

    fn check(&self, design: &Design) -> Result<(), String> {
        hopsnd_layered::check(self.network, &self.spec, design).map_err(|fault| fault.to_string())
    }

    fn fields(&self, design: Option<&Design>) -> impl Serialize {
        design.map_or_else(Fields::default, |design| {
            Fields::new(self.network, &self.costs, design)
        })
    }

    fn describe(&self, design: &Design) -> String {
        let node = |id| self.network.node(id).name.clone();
        let rows: Vec<Vec<String>> = (design.links.iter())
            .map(|&id| {
                let link = self.network.link(id);
                let cost = text::number(self.costs[id.index()]);
                vec![
                    link.name.clone(),
                    node(link.source),
                    node(link.target),
                    cost,
                ]
            })
            .collect();
        format!(
            "{} of {}:\n{}",
            rows.len(),
            text::count(self.network.links().len(), "link"),
            text::table(&["link", "source", "target", "cost"], &rows, 3)
        )
    }
}
