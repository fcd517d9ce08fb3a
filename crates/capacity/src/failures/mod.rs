//! What failures do to a design under a routing: the demands that are cut off, and the traffic that does not fit.

mod best;
mod built;
mod figures;
mod greedy;
mod routed;
mod split;
mod whole;

use hopsnd_design::{DesignProblem, Inquiry, StoredResult};
use hopsnd_network::Network;
use hopsnd_network::outage::{Impact, Outage};

use crate::{Design, Error, Metric, Problem, Requirements, Routing, Spec};

/// A routing to test a design under, in place of its own routing and protection.
#[derive(Clone, Copy, Debug)]
pub struct OtherRouting {
    routing: Routing,
    metric: Option<Metric>,
}

impl OtherRouting {
    /// With no `metric`, ECMP takes the design's own metrics, or else hop counts.
    pub fn new(routing: Routing, metric: Option<Metric>) -> Self {
        Self { routing, metric }
    }

    /// What each failure then does to the design of a result that has passed its check.
    #[doc(hidden)]
    pub fn assess(
        self,
        network: &Network,
        result: &StoredResult,
        outages: &[Outage],
        with_flows: bool,
        inquiry: &Inquiry,
    ) -> hopsnd_design::Result<Vec<Impact>> {
        let refuse = |cause: String| Err(Error::Spec(cause).into());
        if result.kind != Requirements::KIND {
            return refuse(format!(
                "--routing goes with a result of `capacity`, but the problem of this one is `{}`",
                result.kind
            ));
        } else if self.metric == Some(Metric::Tuned)
            || (self.metric.is_some() && self.routing != Routing::Ecmp)
        {
            return refuse(
                "--metric and --metric-attribute give fixed metrics to --routing ecmp".into(),
            );
        }
        let requirements: Requirements = result.problem()?;
        let (solved, mut design) = (
            requirements.on(network)?,
            requirements.restore(network, result)?,
        );
        let metric = self.metric.unwrap_or(if self.routing == Routing::Ecmp {
            solved.spec().metric
        } else {
            Metric::Hops
        });
        let spec = Spec {
            routing: self.routing,
            metric,
            ..solved.spec().unprotected()
        };
        let problem = &Problem::new(network, spec)?;
        design.flows = vec![design.working_flows(&solved)];
        if let Some(metrics) = problem.metrics() {
            design.metrics = metrics.to_vec();
        }
        Ok(match self.routing {
            Routing::Split => assess(problem, &design, outages, with_flows, inquiry)?,
            _ => routed::assess(problem, (&design, false), outages, with_flows, inquiry)?,
        })
    }
}

/// Under the design's own routing and protection.
pub(crate) fn assess(
    problem: &Problem,
    design: &Design,
    outages: &[Outage],
    with_flows: bool,
    inquiry: &Inquiry,
) -> Result<Vec<Impact>, Error> {
    if problem.model().is_free() {
        Ok(split::assess(
            problem,
            design,
            outages,
            with_flows,
            inquiry,
            split::PATIENCE,
        )?)
    } else {
        routed::assess(problem, (design, true), outages, with_flows, inquiry)
    }
}
