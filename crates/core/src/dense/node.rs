//! The work at one node: cut rounds, fixing by reduced costs, and the choice of a branching.

use super::branching::{Brancher, Branching, Choice, Origin};
use super::cut_lp::{CutLp, Solved};
use crate::search::Search;
use crate::{Cut, Depth, Error, Point, Purpose, Relaxation, knob, tolerance};

pub(crate) struct NodeSolver {
    lp: CutLp,
    brancher: Brancher,
    depth: Depth,
    /// The root's bound and reduced costs, which fix more with each better solution.
    root: Option<(f64, Vec<(f64, (f64, f64))>)>,
    fixed_for_cutoff: f64,
    /// The reduced costs as separators see them.
    guide: Vec<f64>,
}

/// How the cut rounds of a node ended.
enum Rounds {
    Pruned,
    /// The node's proven bound. `usable` tells whether the LP's values mean anything.
    Open {
        bound: f64,
        usable: bool,
    },
}

impl NodeSolver {
    pub fn new(search: &Search, depth: Depth) -> Self {
        let brancher = Brancher::new(search.master.variables().len());
        Self {
            lp: CutLp::new(search),
            brancher,
            depth,
            root: None,
            fixed_for_cutoff: f64::INFINITY,
            guide: Vec::new(),
        }
    }

    pub fn pivots(&self) -> u64 {
        self.lp.simplex.pivots()
    }

    /// Solves a node. Returns how to split it, with `bounds` tightened, or `None` if it holds no
    /// solution better than the incumbent.
    pub fn process(
        &mut self,
        search: &mut Search,
        depth: usize,
        mut origin: Option<Origin>,
        bounds: &mut [(f64, f64)],
    ) -> Result<Option<Branching>, Error> {
        self.fix_by_root(search.cutoff());
        for (column, &(lower, upper)) in bounds.iter().enumerate() {
            let (lower, upper) = (
                lower.max(self.lp.lower[column]),
                upper.min(self.lp.upper[column]),
            );
            if lower > upper {
                return Ok(None);
            }
            self.lp.simplex.set_bounds(column, lower, upper);
        }
        let purpose = Purpose::Node { depth };
        let branching = loop {
            let rounds = self.cut_rounds(search, purpose)?;
            if let Some(origin) = origin.take() {
                let reached = match rounds {
                    Rounds::Pruned => search.cutoff(),
                    Rounds::Open { bound, .. } => bound,
                };
                self.brancher.learn(origin, reached);
            }
            let Rounds::Open { bound, usable } = rounds else {
                return Ok(None);
            };
            if usable {
                self.propose(search, purpose)?;
            }
            let cutoff = search.cutoff();
            if bound >= cutoff {
                return Ok(None);
            }
            self.fix_by_reduced_costs(bound, cutoff, depth == 0);
            let choice = if usable {
                self.brancher
                    .choose(&mut self.lp, search.master, bound, cutoff)
            } else {
                Choice::Nothing
            };
            match choice {
                Choice::Branch(branching) => break branching,
                Choice::Restrict(column, lower, upper) => {
                    self.restrict(column, lower, upper, depth == 0)
                }
                Choice::Nothing => match self.any_branching(bound) {
                    Some(branching) => break branching,
                    None => {
                        // The bounds leave one point.
                        search.offer(
                            (0..bounds.len())
                                .map(|j| self.lp.simplex.bounds(j).0)
                                .collect(),
                        )?;
                        return Ok(None);
                    }
                },
            }
        };
        for (column, bounds) in bounds.iter_mut().enumerate() {
            // The tree need not hear again of what holds everywhere.
            if self.lp.lower[column] < self.lp.upper[column] {
                *bounds = self.lp.simplex.bounds(column);
            }
        }
        Ok(Some(branching))
    }

    /// Solves the LP with all cuts, outside a tree.
    pub fn relax(&mut self, search: &mut Search, relaxation: &mut Relaxation) -> Result<(), Error> {
        let bound = match self.cut_rounds(search, Purpose::Relaxation)? {
            Rounds::Open { usable: false, .. } => {
                return Err(Error::Numerical("an LP could not be solved".into()));
            }
            Rounds::Open { bound, .. } => bound,
            Rounds::Pruned if search.incumbent().is_none() => {
                relaxation.infeasible = true;
                return Ok(());
            }
            Rounds::Pruned => {
                relaxation.bound = search.objective();
                return Ok(());
            }
        };
        relaxation.bound = Some(search.scaling.value(bound));
        relaxation.values = self.lp.simplex.values().to_vec();
        relaxation.reduced_costs = self
            .lp
            .reduced
            .iter()
            .map(|&d| search.scaling.difference(d))
            .collect();
        let tight = self
            .lp
            .pooled
            .iter()
            .enumerate()
            .filter(|&(row, _)| self.lp.simplex.is_tight(row));
        relaxation.cuts = tight
            .map(|(_, &number)| self.lp.pool.rows[number].to_cut())
            .collect();
        Ok(())
    }

    fn cut_rounds(&mut self, search: &mut Search, purpose: Purpose) -> Result<Rounds, Error> {
        let (at_root, separating) = match purpose {
            Purpose::Node { depth } => (depth == 0, self.depth.covers(depth)),
            _ => (true, true),
        };
        let mut objectives = Vec::new();
        let mut swept_at = f64::NEG_INFINITY;
        loop {
            search.settings.limits.check()?;
            let cutoff = search.cutoff();
            match self.lp.solve(cutoff, &search.settings.limits)? {
                Solved::Optimal => {}
                Solved::Pruned => return Ok(Rounds::Pruned),
                Solved::Failed => {
                    return Ok(Rounds::Open {
                        bound: self.lp.proven_bound(),
                        usable: false,
                    });
                }
            }
            let objective = self.lp.simplex.objective();
            // Rows leave only after the objective has risen, so the rounds cannot cycle.
            if objective > swept_at + 1e-6 * objective.abs().max(1.0) {
                swept_at = objective;
                self.lp.sweep();
            }
            let integral = search.master.is_integral(self.lp.simplex.values());
            let least = if integral || at_root {
                1e-4
            } else {
                knob!("POOLVIOL", 0.02)
            };
            let most = if at_root {
                knob!("ROOTADD", 50)
            } else {
                knob!("ADD", 10)
            };
            if self.lp.add_from_pool(least, most as usize) {
                continue;
            }
            let bound = self.lp.proven_bound();
            if bound >= cutoff {
                return Ok(Rounds::Pruned);
            }
            if at_root {
                search.raise_bound(bound);
                search.report();
                if search.end().is_some() {
                    return Err(Error::Stopped);
                }
                if purpose != Purpose::Relaxation {
                    self.fix_by_reduced_costs(bound, cutoff, true);
                }
                search.statistics.lp_iterations += u64::from(purpose == Purpose::Relaxation);
                if !integral && self.propose(search, purpose)? {
                    continue;
                }
            }
            objectives.push(objective);
            let cuts = if integral {
                self.judge(search)?
            } else if separating && !tails_off(&objectives, cutoff, at_root) {
                self.update_guide();
                let point = self.point(self.lp.simplex.values(), purpose);
                search.separate_point(point)?
            } else {
                Vec::new()
            };
            if !self.lp.add_cuts(&cuts) {
                return Ok(Rounds::Open {
                    bound,
                    usable: true,
                });
            }
        }
    }

    /// Takes the LP's integer point as a solution, or returns cuts that it violates.
    fn judge(&mut self, search: &mut Search) -> Result<Vec<Cut>, Error> {
        let mut values = self.lp.simplex.values().to_vec();
        search.master.round(&mut values);
        self.update_guide();
        let cuts = search.separate_point(self.point(&values, Purpose::Candidate))?;
        if cuts.is_empty() {
            search.offer(values)?;
        }
        Ok(cuts)
    }

    fn propose(&mut self, search: &mut Search, purpose: Purpose) -> Result<bool, Error> {
        search.propose_from(self.point(self.lp.simplex.values(), purpose))
    }

    fn point<'p>(&'p self, values: &'p [f64], purpose: Purpose) -> Point<'p> {
        Point {
            reduced_costs: &self.guide,
            upper: &self.lp.upper,
            ..Point::new(values, purpose)
        }
    }

    fn update_guide(&mut self) {
        let guide = self
            .lp
            .reduced
            .iter()
            .enumerate()
            .map(|(column, &reduced)| {
                if self.lp.simplex.bounds(column).1 == 0.0 {
                    f64::INFINITY
                } else {
                    reduced
                }
            });
        self.guide.clear();
        self.guide.extend(guide);
    }

    /// A solution whose column lies t units off the bound that its reduced cost d picks costs at
    /// least `bound + t·|d|`. Values that would reach the cutoff are ruled out.
    fn fix_by_reduced_costs(&mut self, bound: f64, cutoff: f64, at_root: bool) {
        if at_root {
            let anchored =
                (0..self.lp.reduced.len()).map(|j| (self.lp.reduced[j], self.lp.simplex.bounds(j)));
            self.root = Some((bound, anchored.collect()));
        }
        for column in 0..self.lp.reduced.len() {
            let old = self.lp.simplex.bounds(column);
            let (lower, upper) = reachable(old, self.lp.reduced[column], cutoff - bound);
            if (lower, upper) != old {
                self.restrict(column, lower, upper, at_root);
            }
        }
    }

    fn fix_by_root(&mut self, cutoff: f64) {
        let Some((bound, columns)) = self
            .root
            .as_ref()
            .filter(|_| cutoff < self.fixed_for_cutoff)
        else {
            return;
        };
        self.fixed_for_cutoff = cutoff;
        for (column, &(reduced, bounds)) in columns.iter().enumerate() {
            let (lower, upper) = reachable(bounds, reduced, cutoff - bound);
            self.lp.restrict_globally(column, lower, upper);
        }
    }

    fn restrict(&mut self, column: usize, lower: f64, upper: f64, at_root: bool) {
        self.lp.simplex.set_bounds(column, lower, upper);
        if at_root {
            self.lp.restrict_globally(column, lower, upper);
        }
    }

    /// Splits a node whose LP gives no fractional column and yet does not prune it.
    fn any_branching(&self, bound: f64) -> Option<Branching> {
        let simplex = &self.lp.simplex;
        let free = (0..self.lp.lower.len()).filter(|&j| simplex.bounds(j).0 < simplex.bounds(j).1);
        let column = free.min_by(|&a, &b| self.lp.reduced[a].total_cmp(&self.lp.reduced[b]))?;
        let (lower, upper) = simplex.bounds(column);
        Some(Branching::new(
            column,
            ((lower + upper) / 2.0).floor() + 0.5,
            bound,
            bound,
        ))
    }
}

/// The values of a column that add less than `room` to the bound.
fn reachable((lower, upper): (f64, f64), reduced: f64, room: f64) -> (f64, f64) {
    if reduced.abs() * (upper - lower) <= room {
        return (lower, upper);
    }
    let steps = (room.max(0.0) / reduced.abs() + tolerance::ZERO).floor();
    if reduced > 0.0 {
        (lower, upper.min(lower + steps))
    } else {
        (lower.max(upper - steps), upper)
    }
}

/// Whether the last rounds have closed so little of the gap that branching will do better.
fn tails_off(objectives: &[f64], cutoff: f64, at_root: bool) -> bool {
    let (window, share) = if at_root {
        (knob!("RWIN", 20), knob!("RTAIL", 0.01))
    } else {
        (knob!("WIN", 1), knob!("TAIL", 0.1))
    };
    let [.., last] = *objectives else {
        return false;
    };
    let Some(earlier) = objectives.len().checked_sub(window as usize + 1) else {
        return false;
    };
    last - objectives[earlier] < share * (cutoff - last).min(0.2 * last.abs().max(1.0))
}
