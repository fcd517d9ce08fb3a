//! The cheapest design under each routing that is not split, by trying all. It shares no code with the search.

use hopsnd_network::{Demand, Link, LinkId, Network, NodeId, Scenario};

use crate::{Metric, Protection, Routing, Spec};

/// Each link of a path, and whether it is taken from its source on.
pub(super) type Walk = Vec<(LinkId, bool)>;
/// By scenario and link, the flow each way.
type Loads = Vec<Vec<[f64; 2]>>;

pub(super) struct Enumerator<'a> {
    pub network: &'a Network,
    pub spec: &'a Spec,
    pub scenarios: &'a [Scenario],
}

fn product<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    choices.into_iter().fold(vec![Vec::new()], |all, next| {
        let longer = |start: &Vec<T>| {
            Vec::from_iter(
                next.iter()
                    .map(|it| [&start[..], std::slice::from_ref(it)].concat()),
            )
        };
        all.iter().flat_map(longer).collect()
    })
}

impl Enumerator<'_> {
    pub fn optimum(&self) -> Option<f64> {
        let costs: Vec<f64> = if self.spec.routing == Routing::Ecmp {
            let usual = if self.spec.metric == Metric::Tuned {
                &[1.0, 2.0][..]
            } else {
                &[1.0]
            };
            let metrics = self.network.links().iter().map(|link| {
                let factor = if self.spec.metric == Metric::Attribute {
                    link.metric.unwrap()
                } else {
                    1.0
                };
                let up = usual.iter().map(|it| it * factor);
                up.chain((link.installed_capacity == 0.0).then_some(f64::INFINITY))
                    .collect()
            });
            product(metrics)
                .iter()
                .filter_map(|metrics| self.price(&self.ecmp(metrics)?))
                .collect()
        } else {
            let sent = self
                .network
                .demands()
                .iter()
                .filter(|demand| demand.value > 0.0);
            let plans = Vec::from_iter(sent.map(|demand| self.plans(demand)));
            let sum = |parts: &Vec<&Loads>| {
                let mut loads = self.no_loads();
                for part in parts {
                    let pairs = loads
                        .iter_mut()
                        .flatten()
                        .flatten()
                        .zip(part.iter().flatten().flatten());
                    pairs.for_each(|(sum, load)| *sum += load);
                }
                self.price(&loads)
            };
            product(plans.iter().map(|it| it.iter().collect()))
                .iter()
                .filter_map(sum)
                .collect()
        };
        costs.into_iter().reduce(f64::min)
    }

    fn no_loads(&self) -> Loads {
        vec![vec![[0.0; 2]; self.network.links().len()]; self.scenarios.len()]
    }

    /// The share that a link keeps.
    fn share(&self, scenario: &Scenario, id: LinkId) -> f64 {
        let at_node = scenario
            .nodes
            .iter()
            .any(|&node| self.network.link(id).opposite(node).is_some());
        if at_node || scenario.links.contains(&id) {
            scenario.keep
        } else {
            1.0
        }
    }

    fn is_hit(&self, scenario: &Scenario, walk: &Walk) -> bool {
        walk.iter().any(|step| self.share(scenario, step.0) < 1.0)
    }

    fn sent(scenario: &Scenario, demand: &Demand) -> f64 {
        let is_ended =
            scenario.nodes.contains(&demand.source) || scenario.nodes.contains(&demand.target);
        demand.value * if is_ended { scenario.keep } else { 1.0 }
    }

    /// All paths that repeat no node.
    pub fn walks(&self, from: NodeId, to: NodeId, seen: &mut Vec<NodeId>) -> Vec<Walk> {
        if from == to {
            return vec![Vec::new()];
        }
        seen.push(from);
        let mut all = Vec::new();
        for (id, link) in self.network.link_ids().zip(self.network.links()) {
            if let Some(next) = link.opposite(from).filter(|next| !seen.contains(next))
                && (link.source == from || !self.spec.directed)
            {
                let rests = self.walks(next, to, seen).into_iter();
                all.extend(rests.map(|rest| [vec![(id, link.source == from)], rest].concat()));
            }
        }
        seen.pop();
        all
    }

    fn allows(&self, demand: &Demand, walk: &Walk) -> bool {
        let mut listed = demand.admissible_paths.iter();
        self.spec.hops.is_none_or(|hops| walk.len() <= hops)
            && (listed.len() == 0
                || listed.any(|path| path.links.iter().eq(walk.iter().map(|step| &step.0))))
    }

    /// All pairs of paths that a demand may take under 1+1.
    pub fn pairs(&self, demand: &Demand) -> Vec<[Walk; 2]> {
        let mut walks = self.walks(demand.source, demand.target, &mut Vec::new());
        walks.retain(|walk| self.allows(demand, walk));
        let inner = |walk: &Walk| {
            let ends = walk[1..]
                .iter()
                .map(|&(id, is_forward)| (self.network.link(id), is_forward));
            Vec::from_iter(
                ends.map(|(link, is_forward)| if is_forward { link.source } else { link.target }),
            )
        };
        let are_apart = |[a, b]: &[Walk; 2]| {
            let mut risks = self
                .spec
                .failures
                .scenarios
                .iter()
                .filter(|it| Self::sent(it, demand) == demand.value);
            a.iter().all(|step| b.iter().all(|other| other.0 != step.0))
                && !(self.spec.node_disjoint && inner(a).iter().any(|node| inner(b).contains(node)))
                && !risks.any(|risk| self.is_hit(risk, a) && self.is_hit(risk, b))
        };
        let pairs = (0..walks.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        pairs
            .map(|pair| pair.map(|at| walks[at].clone()))
            .filter(are_apart)
            .collect()
    }

    /// The loads of each way to route one demand.
    fn plans(&self, demand: &Demand) -> Vec<Loads> {
        let loads = |flows: &Vec<Vec<(f64, Walk)>>| {
            let mut loads = self.no_loads();
            for (loads, flows) in loads.iter_mut().zip(flows) {
                for (amount, walk) in flows {
                    walk.iter().for_each(|&(id, way)| {
                        loads[id.index()][usize::from(way)] += amount * demand.routing_unit
                    });
                }
            }
            loads
        };
        if self.spec.protection == Some(Protection::OnePlusOne) {
            let pairs = self.pairs(demand).into_iter();
            return pairs
                .map(|pair| loads(&vec![pair.map(|walk| (demand.value, walk)).into()]))
                .collect();
        }
        let walks = self.walks(demand.source, demand.target, &mut Vec::new());
        let routings = |scenario: &Scenario| {
            let is_up = |walk: &&Walk| {
                self.allows(demand, walk) && walk.iter().all(|it| self.share(scenario, it.0) > 0.0)
            };
            let (grain, count) = match (Self::sent(scenario, demand), self.spec.routing) {
                (sent, Routing::Single) => (sent, usize::from(sent > 0.0)),
                (sent, _) => (1.0, sent.ceil() as usize),
            };
            let mut all = product(vec![
                Vec::from_iter(
                    walks.iter().filter(is_up).map(|it| (grain, it.clone()))
                );
                count
            ]);
            all.retain(|flows| flows.is_sorted_by_key(|flow| &flow.1));
            all
        };
        let stays = |flows: &&Vec<Vec<(f64, Walk)>>| {
            let count = |flows: &[(f64, Walk)], walk: &Walk| {
                flows.iter().filter(|it| it.1 == *walk).count()
            };
            let keeps = |(scenario, after): (&Scenario, &Vec<_>)| {
                (flows[0].iter()).all(|(_, walk)| {
                    self.is_hit(scenario, walk) || count(after, walk) >= count(&flows[0], walk)
                })
            };
            self.spec.protection.is_none() || self.scenarios.iter().zip(flows.iter()).all(keeps)
        };
        product(self.scenarios.iter().map(routings))
            .iter()
            .filter(stays)
            .map(loads)
            .collect()
    }

    fn ecmp(&self, metrics: &[f64]) -> Option<Loads> {
        let mut loads = self.no_loads();
        for (scenario, loads) in self.scenarios.iter().zip(&mut loads) {
            for demand in self
                .network
                .demands()
                .iter()
                .filter(|it| Self::sent(scenario, it) > 0.0)
            {
                let metric = |id: LinkId| {
                    if self.share(scenario, id) > 0.0 {
                        metrics[id.index()]
                    } else {
                        f64::INFINITY
                    }
                };
                let length = |walk: &Walk| walk.iter().map(|step| metric(step.0)).sum::<f64>();
                let mut walks = self.walks(demand.source, demand.target, &mut Vec::new());
                let least = walks
                    .iter()
                    .map(length)
                    .reduce(f64::min)
                    .filter(|least| least.is_finite())?;
                walks.retain(|walk| length(walk) == least);
                for walk in &walks {
                    let mut amount = Self::sent(scenario, demand) * demand.routing_unit;
                    for hop in 0..walk.len() {
                        let onwards = walks.iter().filter(|other| other.starts_with(&walk[..hop]));
                        amount /=
                            std::collections::BTreeSet::from_iter(onwards.map(|other| other[hop]))
                                .len() as f64;
                    }
                    walk.iter()
                        .for_each(|&(id, way)| loads[id.index()][usize::from(way)] += amount);
                    self.allows(demand, walk).then_some(())?;
                }
            }
        }
        Some(loads)
    }

    fn price(&self, loads: &Loads) -> Option<f64> {
        let price = |(id, link): (LinkId, &Link)| {
            let (mut need, mut peak) = (0.0_f64, 0.0_f64);
            for (scenario, loads) in self.scenarios.iter().zip(loads) {
                let [a, b] = loads[id.index()];
                let load = if self.spec.bidirected {
                    a.max(b)
                } else {
                    a + b
                };
                if load > 0.0 {
                    (need, peak) = (need.max(load / self.share(scenario, id)), peak.max(load));
                }
            }
            let need =
                need / self.spec.max_utilisation.unwrap_or(1.0) - link.installed_capacity - 1e-9;
            let opening = link.setup_cost + self.spec.failures.cost(id);
            let modules = if need > 0.0 {
                opening + self.modules(link, 0, need)?
            } else {
                0.0
            };
            Some(modules + f64::from(self.spec.routing_costs) * link.routing_cost * peak)
        };
        self.network
            .link_ids()
            .zip(self.network.links())
            .map(price)
            .sum()
    }

    /// The least that a link's modules from the `first` on cost for some capacity.
    fn modules(&self, link: &Link, first: usize, need: f64) -> Option<f64> {
        let cost = |(at, module): (usize, &hopsnd_network::Module)| match need - module.capacity {
            _ if self.spec.linear => Some(module.cost * need / module.capacity),
            ..=0.0 => Some(module.cost),
            rest if self.spec.modular => Some(module.cost + self.modules(link, at, rest)?),
            _ => None,
        };
        link.modules
            .iter()
            .enumerate()
            .skip(first)
            .filter_map(cost)
            .reduce(f64::min)
    }
}
