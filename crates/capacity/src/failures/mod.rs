//! What failures do to a design under a routing: the demands that are cut off, and the traffic that does not fit.

mod best;
mod built;
mod figures;
mod greedy;
mod routed;
mod split;
mod whole;

use hopsnd_design::{DesignProblem, Inquiry, StoredResult, text};
use hopsnd_network::Network;
use hopsnd_network::outage::{Impact, Outage};

use crate::{Design, Error, Metric, Problem, Protection, Requirements, Routing, Spec};

/// The digits of an LP's value that are not noise.
const DIGITS: usize = 9;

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
        let (own, mut design) = (
            requirements.on(network)?,
            requirements.restore(network, result)?,
        );
        let metric = self.metric.unwrap_or(if self.routing == Routing::Ecmp {
            own.spec().metric
        } else {
            Metric::Hops
        });
        let spec = Spec {
            routing: self.routing,
            metric,
            ..unprotected(own.spec())
        };
        let problem = &Problem::new(network, spec)?;
        design.flows = vec![working_flows(&own, &design)];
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

/// The same limits on paths, with no failure to plan for.
fn unprotected(spec: &Spec) -> Spec {
    Spec {
        failures: Default::default(),
        fail_each_link: false,
        fail_each_node: false,
        protection: None,
        node_disjoint: false,
        ..spec.clone()
    }
}

/// The flows of the intact network, without the backups of 1+1.
fn working_flows(problem: &Problem, design: &Design) -> std::sync::Arc<[crate::PathFlow]> {
    let mut flows = design.flows[0].to_vec();
    if problem.spec().protection == Some(Protection::OnePlusOne) {
        flows.sort_by_key(|flow| flow.demand);
        flows.dedup_by_key(|flow| flow.demand);
    }
    flows.into()
}

fn tidy(value: f64) -> f64 {
    text::significant(value, DIGITS).parse().unwrap_or(value)
}
