//! The moves: which flows are taken away, and how they are sent again.

use std::convert::Infallible;
use std::rc::Rc;

use hopsnd_heuristic::{Metropolis, Moves};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::cheapest::Shipment;
use super::loads::holds;
use super::{Routes, Ruin};
use crate::Routing;
use crate::flows::Path;

/// The shares of moves that lower a link, and that offer one its next step for nothing. A move may do both.
const LOWERING: f64 = 0.6;
const OFFERING: f64 = 0.4;

/// The moves that suit a routing.
struct Mix {
    /// A move also takes away up to this many flows. This share of them is anywhere, and the others are nearby.
    more: usize,
    anywhere: f64,
    /// The share of moves in which the links that they relieve keep their capacity for nothing.
    keeping: f64,
}

const SPLIT: Mix = Mix {
    more: 16,
    anywhere: 0.0,
    keeping: 0.5,
};
/// Single paths fill the links as items fill bins, so room must often be made far away.
const SINGLE: Mix = Mix {
    more: 8,
    anywhere: 0.7,
    keeping: 0.15,
};

/// The share of moves that take whole flows away. The others do so only with those of few paths.
const WHOLE: f64 = 0.1;
const FEW_PATHS: usize = 2;
/// The share of moves that look for room for a part of each flow, and the largest such part.
const SPLITTING: f64 = 0.9;
const MAX_PART: f64 = 0.6;
/// A flow that finds no room as a whole tries again with this part, and gives up at this many paths.
const LEAST_PART: f64 = 1e-3;
const MAX_PATHS: usize = 50;
/// Under shared protection, the share of the flows taken away that are the intact network's.
const INTACT: f64 = 0.3;
/// A move gives a discount of up to this.
const MAX_DISCOUNT: f64 = 0.8;
/// A link that has something to lose is drawn with this many tries.
const DRAWS: usize = 200;
/// Roughly the nanoseconds of one try, of a move beside its searches, and of saving one flow.
const DRAW_EFFORT: u64 = 30;
const MOVE_EFFORT: u64 = 1000;
const SAVE_EFFORT: u64 = 30;

impl Routes<'_> {
    /// Sends what is missing of a flow, and then its detours, each time seeking room for a `share` of the
    /// rest. Gives up once the cost passes `ceiling`.
    pub(super) fn send(&mut self, flow: usize, share: f64, ceiling: f64) -> bool {
        let ((state, k), mut rest) = (self.parts(flow), self.missing(flow));
        let (least_cost, usual) = (self.cheapest.least_cost(k), share * rest);
        let grain = self.instance.grain(state, k);
        while rest > 0.0 {
            if self.loads.cost + least_cost * rest > ceiling || self.paths[flow].len() == MAX_PATHS
            {
                return false;
            }
            let (loads, terms) = (&self.loads, &self.terms);
            let of = |part: f64| Shipment {
                loads,
                terms,
                state: loads.judge_of(state),
                rest,
                part: grain
                    .map_or(part, |grain| (part / grain).ceil() * grain)
                    .min(rest),
            };
            let tries = [of(usual), of(LEAST_PART * rest)];
            let mut tries = tries[..1 + usize::from(tries[1].part != tries[0].part)].iter();
            let Some(&shipment) = tries.find(|&&shipment| self.cheapest.find(k, shipment)) else {
                return false;
            };
            let amount = shipment.amount(self.instance, &self.cheapest.path);
            let amount = self
                .rounded_down(flow, amount)
                .max(shipment.part.min(grain.unwrap_or(0.0)));
            let path = Path::new(k, amount, Rc::from(&self.cheapest.path[..]));
            self.loads.add(state, flow, &path);
            self.paths[flow].push(path);
            rest = self.missing(flow);
        }
        self.loads.cost <= ceiling
            && self.detours(flow).into_iter().all(|detour| {
                self.remember(detour);
                self.send(detour, share, ceiling)
            })
    }

    /// Keeps a flow's paths from before this move.
    fn remember(&mut self, flow: usize) {
        if !std::mem::replace(&mut self.is_ruined[flow], true) {
            self.ruined.push((flow, self.paths[flow].clone()));
        }
    }

    fn ruin(&mut self, flow: usize, link: usize, how: Ruin) {
        for detour in self.detours(flow) {
            self.ruin(
                detour,
                link,
                Ruin {
                    is_whole: true,
                    ..how
                },
            );
        }
        let (instance, state) = (self.instance, self.parts(flow).0);
        let is_whole = how.is_whole || self.paths[flow].len() <= FEW_PATHS;
        self.remember(flow);
        let is_hit = |path: &mut Path| {
            is_whole || path.channels.iter().any(|&c| instance.link_of(c) == link)
        };
        for path in self.paths[flow].extract_if(.., is_hit) {
            if how.is_keeping {
                for link in path.channels.iter().map(|&c| instance.link_of(c)) {
                    self.terms.grant(link, self.loads.links[link].step.capacity);
                }
            }
            self.loads.remove(state, flow, &path);
        }
    }

    /// A random flow that loads a place. Under shared protection that may be one of the intact network.
    fn user_of(&mut self, mut place: usize) -> Option<usize> {
        if self.instance.is_shared {
            let intact = place % self.instance.channels.links();
            let [has_detours, has_intact] =
                [place, intact].map(|at| !self.loads.users[at].is_empty());
            if has_intact && (!has_detours || self.random.random_bool(INTACT)) {
                place = intact;
            }
        }
        self.loads.users[place].choose(&mut self.random).copied()
    }

    /// Takes flows off a link until it fits its next smaller choice, and keeps it there.
    fn lower(&mut self, link: usize, how: Ruin) {
        let capacity = self.loads.links[link].below.capacity;
        self.terms.cap(link, capacity);
        self.relieve(link, capacity, how);
    }

    pub(super) fn relieve(&mut self, link: usize, capacity: f64, how: Ruin) {
        for place in self.loads.places(link) {
            while !holds(
                capacity,
                self.loads.flows[place] * self.loads.stretch[place],
            ) && let Some(flow) = self.user_of(place)
            {
                self.ruin(flow, link, how);
            }
        }
    }

    /// A random link, or one at an end of `near`, for which `is_wanted` holds.
    fn draw(
        &mut self,
        near: Option<usize>,
        is_wanted: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let graph = &self.instance.graph;
        (0..DRAWS).find_map(|_| {
            self.loads.effort += DRAW_EFFORT;
            let link = match near {
                None => *self.focus.choose(&mut self.random)?,
                Some(near) => {
                    let (tail, head) = graph.ends()[near];
                    let sides = [
                        graph.leaving(tail),
                        graph.entering(head),
                        graph.leaving(head),
                        graph.entering(tail),
                    ];
                    sides.choose(&mut self.random)?.choose(&mut self.random)?.1
                }
            };
            is_wanted(self, link).then_some(link)
        })
    }

    /// Takes away the flows of one move.
    fn ruin_some(&mut self) {
        let mix = if self.instance.routing == Routing::Single {
            &SINGLE
        } else {
            &SPLIT
        };
        let how = Ruin {
            is_keeping: self.random.random_bool(mix.keeping),
            is_whole: self.random.random_bool(WHOLE),
        };
        let is_paid = |this: &Self, link: usize| {
            this.loads.links[link].below.cost < this.loads.links[link].step.cost
        };
        let is_used = |this: &Self, link: usize| this.loads.links[link].peak > 0.0;
        let mut centre = None;
        if self.random.random_bool(OFFERING) {
            centre = self.draw(None, |this, link| {
                this.loads.links[link].above != this.loads.links[link].step
            });
            (centre.iter()).for_each(|&link| {
                self.terms
                    .grant(link, self.loads.links[link].above.capacity)
            });
        }
        if self.random.random_bool(LOWERING)
            && let Some(link) = self.draw(centre, |this, link| {
                is_paid(this, link) && Some(link) != centre
            })
        {
            self.lower(link, how);
            centre = centre.or(Some(link));
        }
        let centre = centre.or_else(|| self.draw(None, is_used));
        for _ in 0..self.random.random_range(1..=mix.more) {
            let near = if self.random.random_bool(mix.anywhere) {
                None
            } else {
                centre
            };
            let Some(link) = self.draw(near, is_used) else {
                break;
            };
            let channel = self.random.random_range(self.instance.channels_of(link));
            let state = self.random.random_range(0..self.instance.states.len());
            if let Some(flow) = self.user_of(self.loads.place(state, channel)) {
                self.ruin(flow, link, how);
            }
        }
    }

    /// Sends them again. Returns whether that has cost no more than `ceiling`.
    fn recreate(&mut self, ceiling: f64) -> bool {
        self.terms.shuffle(&mut self.random);
        self.terms.discount = MAX_DISCOUNT * self.random.random::<f64>().powi(2);
        let mut flows = Vec::from_iter(self.ruined.iter().map(|ruined| ruined.0));
        flows.retain(|&flow| self.may_be_sent(flow));
        if self.random.random() {
            flows.shuffle(&mut self.random);
        } else {
            flows.sort_by(|&a, &b| self.missing(b).total_cmp(&self.missing(a)));
        }
        let is_split = self.random.random_bool(SPLITTING);
        let least_cost = |this: &mut Self, flow| {
            this.missing(flow) * this.cheapest.least_cost(this.parts(flow).1)
        };
        let mut to_come: f64 = flows.iter().map(|&flow| least_cost(self, flow)).sum();
        flows.into_iter().all(|flow| {
            to_come -= least_cost(self, flow);
            let share = if is_split {
                self.random.random_range(LEAST_PART..MAX_PART)
            } else {
                1.0
            };
            self.send(flow, share, ceiling - to_come)
        })
    }
}

impl Moves for Routes<'_> {
    type Error = Infallible;

    fn work(&self) -> f64 {
        self.effort()
    }

    fn begin_batch(&mut self) -> Result<f64, Infallible> {
        Ok(self.step_cost)
    }

    fn try_move(&mut self, rule: Metropolis) -> Result<bool, Infallible> {
        let ceiling = self.cost + rule.allowance(&mut self.random);
        self.loads.effort += MOVE_EFFORT;
        self.ruin_some();
        let is_accepted = self.recreate(ceiling);
        self.terms.withdraw();
        Ok(is_accepted)
    }

    fn keep(&mut self) {
        self.cost = self.loads.cost;
        let is_best = self.cost <= self.least * (1.0 + crate::tolerance::SAME);
        if is_best {
            self.least = self.least.min(self.cost);
            self.saved.clear();
        }
        for (flow, paths) in self.ruined.drain(..) {
            self.is_ruined[flow] = false;
            if !is_best {
                self.saved.entry(flow).or_insert(paths);
                self.loads.effort += SAVE_EFFORT;
            }
        }
    }

    fn undo(&mut self) {
        let mut ruined = std::mem::take(&mut self.ruined);
        for (flow, _) in &ruined {
            self.take_away(*flow);
            self.is_ruined[*flow] = false;
        }
        (ruined.drain(..)).for_each(|(flow, paths)| self.put_back(flow, paths));
        self.ruined = ruined;
    }
}
