//! Pictures of one design.
//!
//! A view ([`paths`], [`flows`]) turns a result into a [`scene::Scene`], which says what to show
//! and not where. [`layout`] and [`labels`] find the places, and [`svg`] writes the document.

mod flows;
mod geometry;
mod history;
mod labels;
mod layout;
mod paths;
mod result;
mod scene;
mod stress;
mod svg;

use hopsnd_network::{DemandId, Network};

use crate::Error;
use result::Kind;
pub use result::SolveResult;

/// A design drawn over the candidate links of its network.
#[derive(Clone, Copy, Debug)]
pub struct Drawing<'a> {
    network: &'a Network,
    result: &'a SolveResult,
    title: &'a str,
    demand: Option<&'a str>,
    scenario: Option<&'a str>,
}

impl<'a> Drawing<'a> {
    /// The whole design of `result`, which must have been solved on `network`.
    pub fn new(network: &'a Network, result: &'a SolveResult) -> Self {
        Self {
            network,
            result,
            title: "",
            demand: None,
            scenario: None,
        }
    }

    /// Puts a heading on the drawing.
    #[must_use]
    pub fn title(self, title: &'a str) -> Self {
        Self { title, ..self }
    }

    /// Shows the paths or the flow of the demand with this name.
    #[must_use]
    pub fn demand(self, name: &'a str) -> Self {
        Self {
            demand: Some(name),
            ..self
        }
    }

    /// Shows a failure: a scenario of a capacitated design, a relay of a relay design, or any link
    /// or node of a hop-constrained design.
    #[must_use]
    pub fn scenario(self, name: &'a str) -> Self {
        Self {
            scenario: Some(name),
            ..self
        }
    }

    /// The drawing as an SVG document.
    pub fn to_svg(&self) -> Result<String, Error> {
        let result = self.result;
        if result.objective.is_none() {
            return Err(Error::Invalid(format!(
                "there is no design to draw: the status is {}",
                result.status
            )));
        }
        let mut scene = match result.problem.kind {
            Kind::Hop => paths::scene(self)?,
            Kind::Capacity | Kind::Relay => flows::scene(self)?,
        };
        scene.add_candidates(self.network);
        let chosen = result
            .links
            .iter()
            .flatten()
            .map(|link| result::link(self.network, &link.id));
        let places = layout::place(self.network, &chosen.collect::<Result<Vec<_>, _>>()?);
        Ok(svg::render(self.title, &scene, &places))
    }

    fn demand_id(&self) -> Result<Option<DemandId>, Error> {
        let resolve = |name| {
            self.network
                .resolve_demand(name)
                .map_err(|error| Error::Invalid(error.to_string()))
        };
        self.demand.map(resolve).transpose()
    }
}
