//! Cut-set inequalities for the loss of any one link.
//!
//! Let a cut carry `d` whichever of its links is lost, and let the largest of them have the capacity
//! `M`. No link needs to count for more than `d`. The others then hold `d`, so all together hold `M + d`,
//! and since none is larger than `M`,
//!
//! ```text
//! Σ c / (c + d)  ≥  Σ c / (M + d)  ≥  1
//! ```
//!
//! This asks for two links of `d`, three of `d / 2`, and so on. The cut-sets of the single states do not:
//! they are met by a sliver of each of many links. A link that no state takes down counts as `c / d`.
//! Under 1+1 the loss of any link leaves each commodity one of its paths, so the inequality holds there too.
//!
//! A link's term is concave in its capacity. It is therefore below each of its tangents, whose height at 0
//! is the coefficient of the link's opening.

use super::inequality::{Inequality, Support};
use super::rounding::in_grains;
use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::tolerance;

/// The inequality is written twice as large, so that it counts links.
const LINKS: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Redundancy<'a> {
    instance: &'a Instance,
    catalog: &'a Catalog,
    /// For each link, the states in which it is down.
    down_in: Vec<Vec<usize>>,
}

/// A cut: what it must carry after a loss, and the grain in which that and its modules are counted.
#[derive(Clone, Copy)]
struct Need {
    demand: f64,
    grain: Option<f64>,
}

/// What one link adds to the left side, beyond what its installed capacity does.
#[derive(Clone, Copy)]
struct Term {
    need: Need,
    installed: f64,
    is_safe: bool,
    is_linear: bool,
}

/// The tangent to a term at a bought capacity.
#[derive(Clone, Copy)]
struct Tangent {
    at: f64,
    height: f64,
    slope: f64,
}

impl<'a> Redundancy<'a> {
    /// There is none unless several links can be lost.
    pub fn new(instance: &'a Instance, catalog: &'a Catalog) -> Option<Self> {
        let mut down_in = vec![Vec::new(); instance.graph.links()];
        for (at, state) in instance.states.iter().enumerate() {
            state.down().for_each(|link| down_in[link].push(at));
        }
        if instance.pairing.is_some() {
            down_in.fill(vec![0]);
        }
        let fallible = down_in.iter().filter(|states| !states.is_empty());
        (fallible.count() > 1).then_some(Self {
            instance,
            catalog,
            down_in,
        })
    }

    /// By how many links the plan falls short on a cut, of which `links` are those that it uses. `demand`
    /// says what must cross it in a state.
    pub fn shortfall(
        &self,
        support: &Support,
        links: &[usize],
        demand: impl Fn(usize) -> f64,
    ) -> Option<f64> {
        let need = self.need(links, demand)?;
        let offered = links.iter().map(|&link| {
            let term = self.term(need, link);
            term.worth(term.installed) + self.lowest_tangent(support, link, term).0
        });
        Some(LINKS - offered.sum::<f64>())
    }

    /// The inequality of the cut that has these links, in the form that the plan violates most.
    pub fn inequality(
        &self,
        support: &Support,
        links: &[usize],
        demand: impl Fn(usize) -> f64,
    ) -> Option<Inequality> {
        let (catalog, need) = (self.catalog, self.need(links, demand)?);
        let mut row = Inequality::new(Vec::new(), LINKS);
        for &link in links {
            let (term, offer) = (self.term(need, link), &catalog.offers[link]);
            let tangent = self.lowest_tangent(support, link, term).1;
            row.rhs -= term.worth(term.installed) * (1.0 + tolerance::NOISE);
            for item in offer.modules.clone() {
                let coefficient = term.coefficient(tangent, catalog.items[item].capacity);
                if coefficient > 0.0 {
                    row.push(catalog, item, coefficient);
                }
            }
            if let Some(opening) = offer.opening
                && tangent.height > 0.0
            {
                row.push(catalog, opening, tangent.height);
            }
        }
        (row.rhs > tolerance::FAINT).then(|| row.truncated())
    }

    /// Whichever link is the largest, its heaviest state leaves the others at least this to carry.
    fn need(&self, links: &[usize], demand: impl Fn(usize) -> f64) -> Option<Need> {
        let heaviest = |&link: &usize| {
            let states = self.down_in[link].iter();
            states.map(|&state| demand(state)).reduce(f64::max)
        };
        let demand = links.iter().filter_map(heaviest).reduce(f64::min)?;
        let demand = demand / self.instance.copies() as f64;
        let is_bought = |&link: &usize| self.instance.installed[link] == 0.0;
        let is_whole = !self.catalog.is_linear() && links.iter().all(is_bought);
        let grain = if is_whole { self.catalog.grain } else { None };
        (demand > tolerance::NOISE).then(|| Need {
            demand: in_grains(demand, grain, tolerance::MISS / 2.0),
            grain,
        })
    }

    fn term(&self, need: Need, link: usize) -> Term {
        Term {
            need,
            installed: self.instance.installed[link],
            is_safe: self.down_in[link].is_empty(),
            is_linear: self.catalog.is_linear(),
        }
    }

    /// The tangent that is lowest at the plan, after its value there.
    fn lowest_tangent(&self, support: &Support, link: usize, term: Term) -> (f64, Tangent) {
        let (plan, modules) = (support.plan, &support.modules[link]);
        let capacity = |item: usize| self.catalog.items[item].capacity;
        let opened = self.catalog.offers[link].opening.map(|item| plan[item]);
        let value = |at: f64| {
            let tangent = term.tangent(at);
            let bought = |&item: &usize| term.coefficient(tangent, capacity(item)) * plan[item];
            let sum: f64 = modules.iter().map(bought).sum();
            (sum + tangent.height * opened.unwrap_or(0.0), tangent)
        };
        let mut lowest = value(0.0);
        if let Some(opened) = opened.filter(|&opened| opened > 0.0) {
            // That is what the link has, for the part of it that is open.
            let mean = (support.capacities[link] - term.installed) / opened;
            for other in [value(term.need.counted(mean)), value(f64::INFINITY)] {
                if other.0 < lowest.0 - tolerance::FAINT {
                    lowest = other;
                }
            }
        }
        lowest
    }
}

impl Need {
    fn counted(self, capacity: f64) -> f64 {
        in_grains(capacity, self.grain, tolerance::NOISE)
    }
}

impl Term {
    /// The term of a link with this whole capacity.
    fn worth(self, capacity: f64) -> f64 {
        let (demand, used) = (self.need.demand, capacity.min(self.need.demand));
        LINKS * used / if self.is_safe { demand } else { used + demand }
    }

    fn gain(self, bought: f64) -> f64 {
        self.worth(self.installed + bought) - self.worth(self.installed)
    }

    fn tangent(self, at: f64) -> Tangent {
        let (demand, capacity) = (self.need.demand, self.installed + at);
        let slope = if capacity >= demand {
            0.0
        } else if self.is_safe {
            LINKS / demand
        } else {
            LINKS * demand / (capacity + demand).powi(2)
        };
        let at = at.min(demand);
        let height = (self.gain(at) - slope * at).max(0.0);
        Tangent { at, height, slope }
    }

    /// A module's coefficient under a tangent. A link that has a whole module beyond the point of contact
    /// is out there too, where the secant from the tangent's height is flatter and still above the term.
    fn coefficient(self, tangent: Tangent, capacity: f64) -> f64 {
        let capacity = self.need.counted(capacity);
        if self.is_linear || capacity <= tangent.at {
            tangent.slope * capacity
        } else {
            (self.gain(capacity) - tangent.height).max(0.0)
        }
    }
}
