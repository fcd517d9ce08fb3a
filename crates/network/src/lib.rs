//! Networks: nodes, links and demands. This crate knows no solver.
//!
//! ```
//! use hopsnd_network::{Demand, Link, Network, Node};
//!
//! let mut network = Network::new();
//! let oslo = network.add_node(Node::new("Oslo"))?;
//! let bergen = network.add_node(Node::new("Bergen"))?;
//! let link = network.add_link(Link::new("L1", oslo, bergen).with_setup_cost(305.0))?;
//! network.add_demand(Demand::new("D1", oslo, bergen))?;
//! assert_eq!(network.link(link).fixed_cost(), 305.0);
//! # Ok::<(), hopsnd_network::NetworkError>(())
//! ```

mod backbone;
mod crs;
mod data;
mod design_file;
mod element;
mod geometry;
pub mod graph;
mod grid;
mod id;
mod lengths;
mod lookup;
mod network;
pub mod outage;
mod read;
pub mod record;
mod region;
mod scenario;
mod scenario_file;
mod sndlib_ids;
mod solution_file;
mod span;
#[doc(hidden)]
pub mod text;
mod write;

pub use backbone::backbone;
pub use data::Data;
pub use design_file::{DesignFormat, DesignRecords};
pub use element::{AdmissiblePath, Demand, Link, Module, Node};
pub use geometry::Coordinates;
pub use grid::GridClass;
pub use id::{DemandId, LinkId, NodeId};
pub use lookup::did_you_mean;
pub use network::{Network, NetworkError};
pub use read::{
    Candidates, Condition, Decimal, DemandPattern, Format, FurtherOptions, HeldFiles, Loaded,
    Model, PairRoots, ReadError, ReadOptions, Source,
};
#[doc(hidden)]
pub use read::{EarlierEnds, Routings, SolutionFile};
pub use region::{access, region};
pub use scenario::{Failures, Scenario};
pub use span::Merge;
