//! Demands for a network whose file has none.

use indexmap::IndexSet;

use super::draft::Draft;
use super::{ReadError, Source, limits};
use crate::lookup::as_stored;
use crate::{Demand, NodeId};

/// Demands of value 1, named `D1`, `D2` and so on. With no terminals, every node is one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DemandPattern {
    /// One demand between each two terminals.
    AllPairs {
        /// Names of nodes.
        terminals: Vec<String>,
    },
    /// One demand from the root to each other terminal.
    Rooted {
        /// The name of a node.
        root: String,
        /// Names of nodes.
        terminals: Vec<String>,
    },
}

impl DemandPattern {
    /// Adds the demands to a draft that is resolved.
    pub(super) fn apply(&self, draft: &mut Draft<'_>, source: &Source) -> Result<(), ReadError> {
        let find = |name: &str, option: &str| {
            let network = &draft.network;
            let name = as_stored(name);
            let alias = || draft.aliases.get(&name).map(|&index| NodeId::new(index));
            network.find_node(&name).or_else(alias).ok_or_else(|| {
                let names = || network.nodes().iter().map(|node| node.name.as_str());
                let some = names().take(5).collect::<Vec<_>>().join(", ");
                let error = source.error(format!("unknown node `{name}` in {option}"));
                error
                    .with_hint(format!("the first nodes are {some}"))
                    .suggest(&name, names())
            })
        };
        let (Self::AllPairs { terminals } | Self::Rooted { terminals, .. }) = self;
        let mut nodes = terminals
            .iter()
            .map(|name| find(name, "--terminals"))
            .collect::<Result<IndexSet<_>, _>>()?;
        if terminals.is_empty() {
            nodes.extend(draft.network.node_ids());
        }
        let pairs: Vec<_> = match self {
            Self::Rooted { root, .. } => {
                let root = find(root, "--root")?;
                nodes
                    .iter()
                    .filter(|&&node| node != root)
                    .map(|&node| (root, node))
                    .collect()
            }
            Self::AllPairs { .. } => {
                let count = nodes.len().saturating_mul(nodes.len().saturating_sub(1)) / 2;
                if count > limits::DEMANDS {
                    let cause = format!(
                        "--all-pairs makes {count} demands, more than the limit of {}",
                        limits::DEMANDS
                    );
                    return Err(source
                        .error(cause)
                        .with_hint("choose some nodes with --terminals"));
                }
                let later = |i: usize| nodes[i + 1..].iter().copied();
                nodes
                    .iter()
                    .enumerate()
                    .flat_map(|(i, &a)| later(i).map(move |b| (a, b)))
                    .collect()
            }
        };
        if pairs.is_empty() {
            return Err(source
                .error("the terminals make no demand")
                .with_hint("a demand joins two different nodes"));
        }
        for (index, (a, b)) in pairs.into_iter().enumerate() {
            let added = draft
                .network
                .add_demand(Demand::new(format!("D{}", index + 1), a, b));
            added.map_err(|error| source.error(error.to_string()))?;
        }
        Ok(())
    }
}
