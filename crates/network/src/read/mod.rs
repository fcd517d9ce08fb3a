//! Reading networks: a file becomes a [`Source`] of text, the reader for its format fills a draft,
//! and the draft's names are resolved into a [`Network`].

mod attributes;
mod book;
mod canad;
mod candidates;
mod columns;
mod condition;
mod container;
mod decode;
mod doubts;
mod draft;
mod earlier;
mod edge_list;
mod ends;
mod error;
mod fields;
mod fit;
mod foreign;
mod format;
mod formula;
mod further;
mod geojson;
mod gml;
mod graph;
mod graphml;
mod header;
mod heading;
mod held;
mod json;
mod layout;
mod limits;
mod load;
mod loaded;
mod lookalike;
mod matrix;
mod merged;
mod mixed_costs;
mod model;
mod native;
mod nearest;
mod node_link;
mod number;
mod numbered;
mod options;
mod or_library;
mod pattern;
mod python;
mod risks;
mod rows;
mod selection;
mod sheet;
mod sites;
mod sndlib_xml;
mod solution;
mod source;
mod steinlib;
mod subject;
mod suggestion;
mod survey;
mod table;
mod tokens;
mod tsplib;
mod units;
mod workbook;
mod xlsx_errors;
mod xml;
mod yed;

use std::path::Path;

pub use condition::Condition;
pub use earlier::EarlierEnds;
pub use error::ReadError;
pub(crate) use error::listing;
pub use format::Format;
pub use further::{FurtherOptions, PairRoots};
pub use held::HeldFiles;
pub use loaded::Loaded;
pub use model::Model;
pub use number::Decimal;
pub use options::{Candidates, ReadOptions};
pub use pattern::DemandPattern;
pub use solution::{Routings, SolutionFile};
pub use source::Source;
pub(crate) use tokens::ends_word;

use crate::Network;

impl Network {
    /// Reads a network in any [`Format`] from a file, or from standard input if the path is `-`.
    /// What the user should know is logged as warnings. [`ReadOptions`] gives more control.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        ReadOptions::default().read(path).map(Loaded::log)
    }

    /// Like [`Network::read`], from the text of a file.
    pub fn parse(text: &str) -> Result<Self, ReadError> {
        let source = Source::from_bytes("<text>", text.as_bytes(), None)?;
        ReadOptions::default().parse(&source).map(Loaded::log)
    }
}
