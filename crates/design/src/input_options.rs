//! The options that say how to read a network.
//!
//! Most fields have a twin in [`ReadOptions`], since both are released. A new option goes into
//! [`FurtherOptions`], which the two share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hopsnd_network::{
    Candidates, Coordinates, Decimal, DemandPattern, EarlierEnds, FurtherOptions, HeldFiles,
    Loaded, ReadOptions,
};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, Warnings};

/// How to read a network. Results store this as `problem.input`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(
    about = None,
    long_about = None,
    next_help_heading = "Input",
    group(clap::ArgGroup::new("demand_source").args(["demands", "all_pairs", "root"])),
    group(clap::ArgGroup::new("demand_pattern").args(["all_pairs", "root"])),
))]
#[non_exhaustive]
#[serde(default)]
pub struct InputOptions {
    /// Take the demands from a table with the columns source, target [, value, hop_limit], from a
    /// traffic matrix, or from an SNDlib file
    #[cfg_attr(feature = "clap", arg(long, value_name = "TABLE"))]
    #[serde(serialize_with = "lossy")]
    pub demands: Option<PathBuf>,
    /// Make a demand between each two nodes
    #[cfg_attr(feature = "clap", arg(long))]
    pub all_pairs: bool,
    /// Make a demand from this node to each other node
    #[cfg_attr(feature = "clap", arg(long, value_name = "NODE"))]
    pub root: Option<String>,
    /// Limit --root or --all-pairs to these nodes; write a comma in a name as \,
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NODE,...", requires = "demand_pattern")
    )]
    pub terminals: Vec<String>,
    /// Take the nodes, or their coordinates, from a table with the columns name [, x, y]
    #[cfg_attr(
        feature = "clap",
        arg(long = "nodes", id = "node_table", value_name = "TABLE")
    )]
    #[serde(serialize_with = "lossy")]
    pub nodes: Option<PathBuf>,
    /// Add links to choose from: between all nodes that have none or to each node's N nearest, at
    /// the cost of their length, or those of a table
    #[cfg_attr(feature = "clap", arg(long, value_name = "all|N|TABLE"))]
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "lossy")]
    pub candidates: Option<PathBuf>,
    /// `--where`, and any newer option.
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(flatten)]
    pub further: FurtherOptions,
    /// Give each link that has no capacity a module of this size, at the link's cost
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "SIZE", allow_negative_numbers = true)
    )]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub module_capacity: Option<f64>,
    /// The column or edge attribute that holds a link's cost [default: cost, weight or distance]
    #[cfg_attr(
        feature = "clap",
        arg(long, alias = "cost-attr", alias = "cost-column", value_name = "NAME")
    )]
    pub cost_attribute: Option<String>,
    /// The column or edge attribute that holds a link's capacity [default: capacity]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity_attribute: Option<String>,
    /// The headings to use in the table of links
    #[cfg_attr(feature = "clap", arg(long, value_name = "SOURCE,TARGET[,COST]"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link_columns: Option<String>,
    /// The headings to use in the table of demands; with an empty VALUE, all values are 1
    #[cfg_attr(feature = "clap", arg(long, value_name = "SOURCE,TARGET[,VALUE]"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_columns: Option<String>,
    /// The headings to use in the table of nodes
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME[,X,Y]"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_columns: Option<String>,
    /// The sheet of a workbook that holds the links [default: Links, or the like]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The sheet that holds the demands [default: Demands or Traffic]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_sheet: Option<String>,
    /// The sheet that holds the nodes [default: Nodes or Sites]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_sheet: Option<String>,
    /// The sheet of --candidates that holds the links [default: Candidates]
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "NAME", requires = "candidates")
    )]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidate_sheet: Option<String>,
    /// The attribute that names a graph's nodes, or id [default: name, or else label]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    pub name_attribute: Option<String>,
    /// Whether coordinates are x and y, or longitude and latitude
    #[cfg_attr(feature = "clap", arg(long, value_name = "KIND", value_parser = one_of::<Coordinates>(["planar", "geographic"])))]
    pub coordinates: Option<Coordinates>,
    /// The encoding of files that are not Unicode [default: windows-1252]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LABEL"))]
    pub encoding: Option<String>,
    /// The decimal mark, where a number such as 1,234 reads two ways
    #[cfg_attr(feature = "clap", arg(long, value_name = "MARK", value_parser = one_of::<Decimal>(["point", "comma"])))]
    pub decimal: Option<Decimal>,
    // Only some problems have a use for the rest, so those declare their options.
    /// [`ReadOptions::risk_attribute`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub risk_attribute: Option<String>,
    /// [`ReadOptions::length_attribute`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_attribute: Option<String>,
    /// [`ReadOptions::metric_attribute`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric_attribute: Option<String>,
    /// [`ReadOptions::paths_attribute`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paths_attribute: Option<String>,
    /// [`ReadOptions::existing`].
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub existing: bool,
}

/// Takes one of the words by which an enum is stored.
#[cfg(feature = "clap")]
fn one_of<T>(words: [&'static str; 2]) -> impl clap::builder::TypedValueParser<Value = T>
where
    T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static,
{
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(words).try_map(|word| serde_json::from_value(word.into()))
}

impl InputOptions {
    /// Reads a network, which may lack demands and costs, and tells the user what was assumed.
    pub(crate) fn read(
        &self,
        file: &Path,
        held: &HeldFiles,
        earlier: &Arc<EarlierEnds>,
        warnings: &Warnings,
    ) -> Result<Loaded> {
        let mut options = self.read_options();
        (options.held, options.earlier) = (held.clone(), Arc::clone(earlier));

        let cost = options.link_columns.get(2).filter(|cost| !cost.is_empty());
        if let Some((one, other)) = cost
            .zip(self.cost_attribute.as_ref())
            .filter(|(a, b)| a != b)
        {
            return Err(Error::input(format!(
                "--link-columns names the cost `{one}`, and --cost-attribute `{other}`; leave one out"
            )));
        }
        let loaded = options.read(file).map_err(Error::input)?;
        for note in &loaded.notes {
            if loaded.warnings.contains(note) {
                warnings.add(note);
            } else {
                log::info!("{note}");
            }
        }
        Ok(loaded)
    }

    /// The oldest `format_version` whose readers know all the options that are given.
    pub(crate) fn format_version(&self) -> u32 {
        if self.further == FurtherOptions::default() {
            1
        } else {
            2
        }
    }

    /// Whether the order of the nodes names any demands or links.
    pub(crate) fn depends_on_order(&self) -> bool {
        let makes_links = matches!(
            self.candidates(),
            Some(Candidates::All | Candidates::Nearest(_))
        );
        makes_links || self.all_pairs || self.root.is_some()
    }

    /// The files that the options name.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let candidates = match self.candidates() {
            Some(Candidates::Table(_)) => self.candidates.as_ref(),
            _ => None,
        };
        (self.demands.iter().chain(&self.nodes).chain(candidates)).map(PathBuf::as_path)
    }

    fn candidates(&self) -> Option<Candidates> {
        let path = self.candidates.as_ref()?;
        let parsed = path.to_str().and_then(|word| word.parse().ok());
        parsed.or_else(|| Some(Candidates::Table(path.clone())))
    }

    /// These options, with their gaps filled from an earlier run's.
    pub(crate) fn or(mut self, earlier: Self) -> Self {
        // What came down a pipe cannot be read again, and nor can its sheets and columns.
        let on_disk = |path: &PathBuf| path != Path::new("-") && !path.starts_with("/dev");
        let is_at_hand = |path: &Option<PathBuf>| path.as_ref().is_none_or(on_disk);
        let is_pattern = self.all_pairs || self.root.is_some();
        if self.demands.is_some() || (!is_pattern && is_at_hand(&earlier.demands)) {
            self.demand_columns = self.demand_columns.or(earlier.demand_columns);
            self.demand_sheet = self.demand_sheet.or(earlier.demand_sheet);
            self.paths_attribute = self.paths_attribute.or(earlier.paths_attribute);
        }
        if self.demands.is_none() && !is_pattern {
            self.demands = earlier.demands.filter(on_disk);
            (self.all_pairs, self.root) = (earlier.all_pairs, earlier.root);
            self.terminals = earlier.terminals;
        }
        if self.nodes.is_some() || is_at_hand(&earlier.nodes) {
            self.node_columns = self.node_columns.or(earlier.node_columns);
            self.node_sheet = self.node_sheet.or(earlier.node_sheet);
        }

        let candidates = self.candidates.or(earlier.candidates.filter(on_disk));
        Self {
            candidate_sheet: candidates
                .as_ref()
                .and(self.candidate_sheet.or(earlier.candidate_sheet)),
            further: self.further.or(earlier.further),
            candidates,
            module_capacity: self.module_capacity.or(earlier.module_capacity),
            sheet: self.sheet.or(earlier.sheet),
            link_columns: self.link_columns.or(earlier.link_columns),
            capacity_attribute: self.capacity_attribute.or(earlier.capacity_attribute),
            nodes: self.nodes.or(earlier.nodes.filter(on_disk)),
            cost_attribute: self.cost_attribute.or(earlier.cost_attribute),
            name_attribute: self.name_attribute.or(earlier.name_attribute),
            coordinates: self.coordinates.or(earlier.coordinates),
            encoding: self.encoding.or(earlier.encoding),
            decimal: self.decimal.or(earlier.decimal),
            risk_attribute: self.risk_attribute.or(earlier.risk_attribute),
            metric_attribute: self.metric_attribute.or(earlier.metric_attribute),
            length_attribute: self.length_attribute.or(earlier.length_attribute),
            existing: self.existing || earlier.existing,
            ..self
        }
    }

    fn read_options(&self) -> ReadOptions {
        let terminals = self
            .terminals
            .iter()
            .flat_map(|list| split_names(list))
            .collect();
        let mut options = ReadOptions::default();
        options.demand_pattern = match self.root.clone() {
            Some(root) => Some(DemandPattern::Rooted { root, terminals }),
            None => self
                .all_pairs
                .then_some(DemandPattern::AllPairs { terminals }),
        };
        options.further = self.further.clone();
        options.demands = self.demands.clone();
        options.nodes = self.nodes.clone();
        options.cost_attribute = self.cost_attribute.clone();
        options.capacity_attribute = self.capacity_attribute.clone();
        options.risk_attribute = self.risk_attribute.clone();
        options.metric_attribute = self.metric_attribute.clone();
        options.length_attribute = self.length_attribute.clone();
        options.paths_attribute = self.paths_attribute.clone();
        options.existing = self.existing;
        let headings = |list: &Option<String>| {
            let names = list.iter().flat_map(|list| split_names(list));
            names.map(|name| name.trim().to_owned()).collect()
        };
        options.link_columns = headings(&self.link_columns);
        options.demand_columns = headings(&self.demand_columns);
        options.node_columns = headings(&self.node_columns);
        (options.candidates, options.module_capacity) = (self.candidates(), self.module_capacity);
        (options.sheet, options.candidate_sheet) =
            (self.sheet.clone(), self.candidate_sheet.clone());
        (options.demand_sheet, options.node_sheet) =
            (self.demand_sheet.clone(), self.node_sheet.clone());
        options.name_attribute = self.name_attribute.clone();
        options.encoding = self.encoding.clone();
        (options.coordinates, options.decimal) = (self.coordinates, self.decimal);
        options
    }
}

/// Splits at each comma that has no backslash before it.
pub fn split_names(list: &str) -> Vec<String> {
    // No argument of a program can hold a zero byte.
    list.replace("\\,", "\0")
        .split(',')
        .map(|name| name.replace('\0', ","))
        .collect()
}

/// A path that is not UTF-8 must not keep a result from being written.
fn lossy<S: serde::Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    path.as_deref()
        .map(Path::to_string_lossy)
        .serialize(serializer)
}
