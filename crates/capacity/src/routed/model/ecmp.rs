//! The rows of ECMP. For each state and target, each node has a distance and an amount that it sends on each of
//! its arcs that lie on a shortest path, and each arc says whether it does.
//!
//! No distance is above that of the next node plus the arc's metric. It equals that exactly on the arcs that say
//! so. A node with traffic has such an arc, and so on up to the target, so its distance is the true one.

use hopsnd_core::{Limits, Master, Row, Var, Variable, common_unit};
use hopsnd_network::{LinkId, NodeId};

use super::flow::Carried;
use crate::Error;
use crate::model::MAX_METRIC;
use crate::routed::designs::Subject;

/// Where metrics have no common unit, paths that do not tie are taken to differ by this share of the longest.
const LEAST_DIFFERENCE: f64 = 1e-5;

/// For each link that can be up, whether it is, and its metric if that is tuned.
pub(crate) type LinkVars = Vec<Option<(Var, Option<Var>)>>;

struct Builder<'b> {
    subject: Subject<'b>,
    master: &'b mut Master,
    links: LinkVars,
    /// The fixed metrics, in units of the least difference between two paths. The tuned ones are 0 here.
    metrics: Vec<f64>,
    /// No distance is above the first, and no metric above the second.
    longest: (f64, f64),
}

pub(super) fn add(
    subject: Subject,
    master: &mut Master,
    carried: &mut Carried,
    limits: &Limits,
) -> Result<LinkVars, Error> {
    let (instance, network) = (subject.instance, subject.problem.network());
    if instance.commodities.iter().any(|it| it.paths.is_some()) {
        return Err(Error::Spec(
            "--routing ecmp has no compact model with admissible paths".into(),
        ));
    }
    let (usual, hops) = (subject.usual_metrics(), instance.graph.nodes() as f64 - 1.0);
    let (metrics, longest) = match subject.problem.metrics() {
        Some(fixed) => {
            let most = fixed.iter().copied().fold(0.0, f64::max);
            let unit = common_unit(fixed)
                .unwrap_or(0.0)
                .max(LEAST_DIFFERENCE * hops * most);
            (fixed.iter().map(|it| it / unit).collect(), most / unit)
        }
        None => (vec![0.0; usual.len()], MAX_METRIC),
    };
    let mut vars_of = |link: usize| {
        let name = &network.link(LinkId::new(link)).name;
        let up = Variable::integer(0.0, f64::from(instance.installed[link] > 0.0), 1.0);
        let up = master.add_var(up.priority(2).named(format!("up_{name}")));
        let tuned = Variable::integer(0.0, 1.0, MAX_METRIC)
            .priority(-1)
            .named(format!("metric_{name}"));
        (
            up,
            subject
                .problem
                .metrics()
                .is_none()
                .then(|| master.add_var(tuned)),
        )
    };
    let links =
        Vec::from_iter((0..usual.len()).map(|link| usual[link].is_finite().then(|| vars_of(link))));
    let mut builder = Builder {
        subject,
        master,
        links,
        metrics,
        longest: (hops * longest, longest),
    };
    for (state, carried) in carried.iter_mut().enumerate() {
        for target in 0..instance.graph.nodes() {
            limits.check()?;
            builder.add_target(state, target, carried);
        }
    }
    Ok(builder.links)
}

impl Builder<'_> {
    fn add_target(&mut self, at: usize, target: usize, carried: &mut [Vec<(Var, f64)>]) {
        let (instance, network) = (self.subject.instance, self.subject.problem.network());
        let (state, nodes) = (&instance.states[at], instance.graph.nodes());
        let sent = (0..state.traffic.len())
            .filter(|&k| instance.commodities[k].target == target && state.traffic[k] > 0.0);
        let supplies = instance.supplies(at, sent.clone());
        let total = -supplies[target];
        if total <= 0.0 {
            return;
        }
        let name = |node: usize| &network.node(NodeId::new(node)).name;
        let prefix = format!("{}_{}", state.scenario, name(target));
        let mut by_node = |kind: &str, most: &dyn Fn(usize) -> f64| {
            let variable = |node: usize| {
                Variable::continuous(0.0, 0.0, f64::from(node != target) * most(node))
            };
            Vec::from_iter((0..nodes).map(|node| {
                self.master
                    .add_var(variable(node).named(format!("{kind}_{prefix}_{}", name(node))))
            }))
        };
        let (distances, amounts) = (
            by_node("distance", &|_| self.longest.0),
            by_node("each", &|_| total),
        );
        let limits = Vec::from_iter(sent.filter_map(|k| {
            Some((
                instance.commodities[k].source,
                instance.commodities[k].hops?,
            ))
        }));
        let most_hops = |node| {
            limits
                .iter()
                .filter(|it| it.0 == node)
                .map(|it| it.1)
                .min()
                .unwrap_or(nodes) as f64
        };
        let depths = (!limits.is_empty()).then(|| by_node("hops", &most_hops));

        let (big, mut balances) = (
            self.longest.0 + self.longest.1 + 1.0,
            vec![Vec::new(); nodes],
        );
        for (channel, from, to) in instance.channels.arcs().filter(|arc| arc.1 != target) {
            let link = instance.link_of(channel);
            let (Some((up, tuned)), true) = (self.links[link], state.share(link) > 0.0) else {
                continue;
            };
            let way = if from == instance.graph.ends()[link].0 {
                ""
            } else {
                "_back"
            };
            let arc = format!("{prefix}_{}{way}", network.link(LinkId::new(link)).name);
            let on = self
                .master
                .add_var(Variable::binary(0.0).named(format!("shortest_{arc}")));
            let flow = (self.master)
                .add_var(Variable::continuous(0.0, 0.0, total).named(format!("flow_{arc}")));
            let fall = || {
                [(distances[from], 1.0), (distances[to], -1.0)]
                    .into_iter()
                    .chain(tuned.map(|it| (it, -1.0)))
            };
            let rows = [
                Row::at_most(
                    fall().chain([(on, -1.0), (up, big)]),
                    self.metrics[link] - 1.0 + big,
                ),
                Row::at_least(fall().chain([(on, -big)]), self.metrics[link] - big),
                Row::at_most([(on, 1.0), (up, -1.0)], 0.0),
                Row::at_most([(flow, 1.0), (on, -total)], 0.0),
                Row::at_most([(flow, 1.0), (amounts[from], -1.0)], 0.0),
                Row::at_least([(flow, 1.0), (amounts[from], -1.0), (on, -total)], -total),
            ];
            let deeper = |it: &Vec<Var>| {
                Row::at_least(
                    [(it[from], 1.0), (it[to], -1.0), (on, -1.0 - nodes as f64)],
                    -(nodes as f64),
                )
            };
            (rows.into_iter().chain(depths.as_ref().map(deeper)))
                .for_each(|row| self.master.add_row(row));
            balances[from].push((flow, 1.0));
            balances[to].push((flow, -1.0));
            carried[channel].push((flow, 1.0));
        }
        for (terms, supply) in balances.into_iter().zip(supplies).filter(|it| it.1 >= 0.0) {
            self.master.add_row(Row::equal(terms, supply));
        }
    }
}
