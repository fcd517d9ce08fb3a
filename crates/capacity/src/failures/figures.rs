//! The figures of a failure, from the flows in it.

use hopsnd_design::text;
use hopsnd_network::outage::{Flow, Impact, Outage, Traffic};
use hopsnd_network::{DemandId, LinkId};

use crate::{Design, PathFlow, Problem, Routing, tolerance};

/// The digits of a figure that are not noise.
const DIGITS: usize = 9;
/// Loads that differ by less than this share are the same. The checker lets a load pass its capacity by as much.
const SAME: f64 = 1e-6;

/// `hops` gives those that a demand needs, if it has a way. A link that is overloaded drops the same share of
/// each flow, and a flow loses the share that its most overloaded link drops.
pub(super) fn impact(
    problem: &Problem,
    capacities: &[f64],
    outage: &Outage,
    flows: Vec<PathFlow>,
    hops: impl Fn(DemandId) -> Option<usize>,
) -> Impact {
    let network = problem.network();
    let design = Design::new(0.0, Vec::new(), vec![flows.into()]);
    let utilisation = |(link, load): (LinkId, f64)| match capacities[link.index()]
        * outage.capacity_share(network, link)
    {
        _ if load == 0.0 => 0.0,
        room if load > room * (1.0 + SAME) => load / room,
        room => (load / room).min(1.0),
    };
    let utilisations = Vec::from_iter(
        network
            .link_ids()
            .zip(design.loads(problem))
            .map(utilisation),
    );
    let mut carried = vec![0.0; network.demands().len()];
    for path in design.flows[0].iter() {
        let worst = path
            .links
            .iter()
            .map(|link| utilisations[link.index()])
            .fold(1.0, f64::max);
        carried[path.demand.index()] += path.flow / worst;
    }

    let (mut impact, mut traffic) = (Impact::default(), Traffic::default());
    for (id, demand) in network.demand_ids().zip(network.demands()) {
        let sent = outage.traffic_share(demand) * demand.traffic();
        if sent > 0.0 {
            impact.count(id, hops(id));
            let noise = if problem.spec().routing == Routing::Integer {
                tolerance::NOISE
            } else {
                SAME
            };
            let missing = sent - carried[id.index()];
            traffic.offered += sent;
            traffic.lost += if missing > noise * sent { missing } else { 0.0 };
        }
    }
    (traffic.offered, traffic.lost) = (tidy(traffic.offered), tidy(traffic.lost));
    let peak = utilisations.iter().copied().fold(0.0, f64::max);
    let mut busiest =
        (network.link_ids()).filter(|link| utilisations[link.index()] > peak * (1.0 - SAME));
    traffic.busiest = busiest.next().map(|link| (link, tidy(peak)));
    (traffic.equally_busy, traffic.ceiling) = (busiest.count(), problem.spec().max_utilisation);
    traffic
        .flows
        .extend(design.flows[0].iter().map(|path| Flow {
            demand: path.demand,
            amount: path.flow,
            from: network.demand(path.demand).source,
            links: path.links.clone(),
        }));
    impact.traffic = Some(traffic);
    impact
}

pub(super) fn tidy(value: f64) -> f64 {
    text::significant(value, DIGITS).parse().unwrap_or(value)
}
