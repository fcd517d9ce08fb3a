//! The choices of whoever reads a network.

use std::convert::Infallible;
use std::path::PathBuf;
use std::str::FromStr;

use super::{Decimal, DemandPattern, EarlierEnds, FurtherOptions, HeldFiles};
use crate::Coordinates;

/// What a file leaves open.
///
/// ```no_run
/// use hopsnd_network::{DemandPattern, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.cost_attribute = Some("dist".into());
/// options.demand_pattern = Some(DemandPattern::AllPairs { terminals: vec![] });
/// let network = options.read("backbone.json")?.network;
/// # Ok::<(), hopsnd_network::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A table, a matrix or a network file whose demands replace the file's own.
    pub demands: Option<PathBuf>,
    /// A rule that makes the demands, which replace all others.
    pub demand_pattern: Option<DemandPattern>,
    /// A table or a network file with the nodes of a table of links, or coordinates for any other.
    pub nodes: Option<PathBuf>,
    /// Further links to choose from.
    pub candidates: Option<Candidates>,
    /// Which rows to read, and any newer option.
    pub further: FurtherOptions,
    /// Gives each link that has no capacity a module of this size, at the link's cost.
    pub module_capacity: Option<f64>,
    /// The sheet of a workbook that holds the links.
    pub sheet: Option<String>,
    /// The sheet that holds the demands: of [`Self::demands`], or else of the network's workbook.
    pub demand_sheet: Option<String>,
    /// The same for the nodes.
    pub node_sheet: Option<String>,
    /// The sheet of [`Candidates::Table`] that holds the candidates.
    pub candidate_sheet: Option<String>,
    /// The column or edge attribute that holds a link's cost, if not `cost` or `weight`.
    pub cost_attribute: Option<String>,
    /// The column or edge attribute that holds a link's capacity, if not `capacity`.
    pub capacity_attribute: Option<String>,
    /// The column or edge attribute that names a link's shared-risk groups, separated by spaces or `|`.
    /// Of the network's file and a table of candidates, one may lack it.
    pub risk_attribute: Option<String>,
    /// The column or edge attribute that holds each link's length or delay. It may be the cost too.
    pub length_attribute: Option<String>,
    /// The column or edge attribute that holds each link's metric for ECMP. It may be the cost or the length too.
    pub metric_attribute: Option<String>,
    /// The column that holds a demand's own number of disjoint paths.
    pub paths_attribute: Option<String>,
    /// The links of the network's own file stand already, so only the candidates need costs.
    pub existing: bool,
    /// The headings of the source, the target and, if there is a third, the cost in a table of links.
    pub link_columns: Vec<String>,
    /// The same for the table of demands and their value. An empty third makes every value 1.
    pub demand_columns: Vec<String>,
    /// The headings of the name and, if there are three, of x and y in a table of nodes.
    pub node_columns: Vec<String>,
    /// The node attribute that names a graph's nodes, if not `name` or `label`; `id` for their ids.
    pub name_attribute: Option<String>,
    /// What the coordinates are, whatever the file says.
    pub coordinates: Option<Coordinates>,
    /// The encoding of files with no byte-order mark, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark of all numbers.
    pub decimal: Option<Decimal>,
    /// Those of the files that are in memory.
    pub held: HeldFiles,
    /// Of the result that the network is read for.
    #[doc(hidden)]
    pub earlier: std::sync::Arc<EarlierEnds>,
}

/// Further links to choose from. Each is [`Link::added`](crate::Link::added).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidates {
    /// One between each two nodes that have none. It costs its length.
    All,
    /// The same, from each node to this many of its nearest.
    Nearest(usize),
    /// The links of a file.
    Table(PathBuf),
}

impl FromStr for Candidates {
    type Err = Infallible;

    /// `all`, a number, or else a path.
    fn from_str(word: &str) -> Result<Self, Infallible> {
        Ok(match word.parse() {
            Ok(count) => Self::Nearest(count),
            Err(_) if word.eq_ignore_ascii_case("all") => Self::All,
            Err(_) => Self::Table(word.into()),
        })
    }
}
