//! The trait that makes a crate a design problem.

use std::fmt::Debug;

use hopsnd_core::{Master, Settings};
use hopsnd_network::Network;
use hopsnd_network::outage::{Impact, Outage};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{End, Error, Fault, Incumbent, Input, Inquiry, Result, StoredResult, Warnings};

/// What is asked of a design, apart from the network. It serialises as a result's `problem`, so it
/// names links and nodes by their names.
pub trait DesignProblem:
    Clone + Debug + Serialize + DeserializeOwned + Send + Sync + 'static
{
    /// A result's `problem.kind`.
    #[doc(hidden)]
    const KIND: &'static str;
    /// The names of the fields that [`store`](Self::store) writes. With no design they are `null`.
    #[doc(hidden)]
    const FIELDS: &'static [&'static str];

    /// A solution to the problem.
    type Design: Debug + Send + Sync + 'static;
    /// How to solve it. The default is the fastest way.
    type Options: Clone + Debug + Default + Send + Sync + 'static;

    /// Reads a network to solve, with [`Input::load`], and any file of the problem's own. Warns of
    /// what the user may not expect.
    #[doc(hidden)]
    fn load(&mut self, input: &Input, warnings: &Warnings) -> Result<Network>;

    /// The same for one search with these options, which may leave out what cannot change its answer.
    #[doc(hidden)]
    fn load_to_search(
        &mut self,
        input: &Input,
        _options: &Self::Options,
        warnings: &Warnings,
    ) -> Result<Network> {
        self.load(input, warnings)
    }

    /// The `format_version` of its results: 2 if it has a rule that readers of version 1 would ignore.
    #[doc(hidden)]
    fn format_version(&self) -> u32 {
        1
    }

    /// Changes a network as [`load`](Self::load) does, so that a stored result fits it.
    #[doc(hidden)]
    fn prepare(&self, _network: &mut Network) -> Result<()> {
        Ok(())
    }

    /// Decides what the problem leaves to the network, such as the least hop limit that has a design.
    /// A job calls this after [`load`](Self::load), and takes an error at a limit for a stop.
    #[doc(hidden)]
    fn settle(&mut self, _network: &Network, _settings: &Settings) -> Result<()> {
        Ok(())
    }

    /// Searches, and gives each better design and bound to `incumbent`.
    ///
    /// A `start` that is valid as it stands is the incumbent already. It is passed on, since a search
    /// may also make use of one that was solved for other options.
    #[doc(hidden)]
    fn search(
        &self,
        network: &Network,
        options: &Self::Options,
        start: Option<&StoredResult>,
        settings: &Settings,
        incumbent: &Incumbent<Self::Design>,
    ) -> Result<End>;

    /// The independent checker. Returns the design's cost, which is not negative. No design is shown
    /// or saved unless it passes.
    #[doc(hidden)]
    fn check(&self, network: &Network, design: &Self::Design) -> std::result::Result<f64, Fault>;

    /// The design's fields in a result, as a struct. The records of [`hopsnd_network::record`] are
    /// what drawings show.
    #[doc(hidden)]
    fn store<'a>(&'a self, network: &'a Network, design: &'a Self::Design) -> impl Serialize + 'a;

    /// The design that those fields describe. It is an [`Error::failure`] if
    /// they do not fit the network or each other.
    #[doc(hidden)]
    fn restore(&self, network: &Network, result: &StoredResult) -> Result<Self::Design>;

    /// What each of some failures does to a design that has passed the checker. The flows of a
    /// rerouting may be left out unless `with_flows`.
    #[doc(hidden)]
    fn assess(
        &self,
        _network: &Network,
        _design: &Self::Design,
        _outages: &[Outage],
        _with_flows: bool,
    ) -> Result<Vec<Impact>> {
        let cause = format!("the problem `{}` cannot tell what failures do", Self::KIND);
        Err(Error::input(cause))
    }

    /// The same within the limits of an [`Inquiry`]. A problem whose answers take long implements this.
    fn assess_within(
        &self,
        network: &Network,
        design: &Self::Design,
        outages: &[Outage],
        with_flows: bool,
        _inquiry: &Inquiry,
    ) -> Result<Vec<Impact>> {
        self.assess(network, design, outages, with_flows)
    }

    /// The monolithic model, for another solver.
    #[doc(hidden)]
    fn model(&self, network: &Network, options: &Self::Options) -> Result<Master>;

    /// A result's `algorithm`.
    #[doc(hidden)]
    fn algorithm(options: &Self::Options) -> String;

    /// The problem in one line, such as `2 link-disjoint paths of at most 4 hops for 24 demands`.
    #[doc(hidden)]
    fn headline(&self, network: &Network) -> String;

    /// What a design takes for granted that a user may not expect, in one line.
    #[doc(hidden)]
    fn assumption(&self) -> Option<&'static str> {
        None
    }

    /// The design for a person to read, in whole lines.
    #[doc(hidden)]
    fn describe(&self, network: &Network, design: &Self::Design) -> String;
}
