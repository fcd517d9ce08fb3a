//! The LP of a node: a simplex that takes rows from the pool and gives slack ones back.

use super::pool::Pool;
use crate::search::Search;
use crate::simplex::retain_marked;
use crate::{Cut, Error, Limits, Simplex, SimplexStatus, Var, knob};

/// The limits are checked after this many pivots.
const PIVOTS_PER_CHECK: usize = 50;

/// What a solve has shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Solved {
    Optimal,
    /// It is proven that no point within the bounds costs less than the cutoff.
    Pruned,
    /// The simplex gave up. Its values mean nothing, but its proven bound holds.
    Failed,
}

pub(super) struct CutLp {
    pub simplex: Simplex,
    pub pool: Pool,
    /// The pool's number of each row of the simplex.
    pub pooled: Vec<usize>,
    /// For how many sweeps each row has been slack.
    idle: Vec<u32>,
    /// The bounds that hold in the whole tree for solutions better than the incumbent.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The reduced costs that go with the last [`Self::proven_bound`].
    pub reduced: Vec<f64>,
    clock: u64,
    dead_at_last_shrink: usize,
    dead: usize,
}

impl CutLp {
    pub fn new(search: &Search) -> Self {
        let variables = search.master.variables();
        let lower: Vec<_> = variables.iter().map(|v| v.lower.ceil()).collect();
        let upper: Vec<_> = variables.iter().map(|v| v.upper.floor()).collect();
        let mut simplex = Simplex::default();
        simplex.reset(
            variables
                .iter()
                .enumerate()
                .map(|(j, v)| (search.scaling.cost(v.cost), lower[j], upper[j])),
        );
        let mut pool = Pool::new(variables.len());
        let alive = |&(var, _): &(Var, f64)| (lower[var.index()], upper[var.index()]) != (0.0, 0.0);
        for row in search.master.rows() {
            for (sign, side) in [(1.0, row.lower), (-1.0, row.upper)] {
                if side.is_finite() {
                    let terms = row.terms.iter().copied().filter(alive);
                    pool.insert(terms.map(|(var, a)| (var, sign * a)), sign * side, true);
                }
            }
        }
        let (pooled, idle, reduced) = Default::default();
        Self {
            simplex,
            pool,
            pooled,
            idle,
            lower,
            upper,
            reduced,
            clock: 0,
            dead_at_last_shrink: 0,
            dead: 0,
        }
    }

    /// Tightens a column's bounds for the rest of the search. They may cross: nothing is left then.
    pub fn restrict_globally(&mut self, column: usize, lower: f64, upper: f64) {
        let was_dead = is_dead(&self.lower, &self.upper, column);
        self.lower[column] = self.lower[column].max(lower);
        self.upper[column] = self.upper[column].min(upper);
        self.dead += usize::from(!was_dead && is_dead(&self.lower, &self.upper, column));
    }

    pub fn proven_bound(&mut self) -> f64 {
        self.simplex.proven_bound(&mut self.reduced)
    }

    pub fn solve(&mut self, cutoff: f64, limits: &Limits) -> Result<Solved, Error> {
        let budget = 1000 + 20 * (self.lower.len() + self.pooled.len());
        for _attempt in 0..2 {
            let mut trigger = cutoff;
            for _ in 0..budget / PIVOTS_PER_CHECK {
                match self.simplex.solve(trigger, PIVOTS_PER_CHECK) {
                    SimplexStatus::Optimal => return Ok(Solved::Optimal),
                    SimplexStatus::Infeasible => return Ok(Solved::Pruned),
                    SimplexStatus::Cutoff if self.proven_bound() >= cutoff => {
                        return Ok(Solved::Pruned);
                    }
                    SimplexStatus::Cutoff => {
                        trigger = self.simplex.objective() + 1e-5 * cutoff.abs().max(1.0)
                    }
                    SimplexStatus::Unfinished => limits.check()?,
                }
            }
            log::debug!("the dense simplex stalls, and starts again");
            self.simplex.restart();
        }
        Ok(Solved::Failed)
    }

    /// Moves violated rows from the pool into the LP. Returns whether there were any.
    pub fn add_from_pool(&mut self, least_violation: f64, most: usize) -> bool {
        let rows = self
            .pool
            .violated(self.simplex.values(), least_violation, most);
        rows.iter().for_each(|&row| self.activate(row));
        !rows.is_empty()
    }

    /// Puts cuts into the pool and the LP. Returns whether the LP has gained a row.
    pub fn add_cuts(&mut self, cuts: &[Cut]) -> bool {
        let before = self.pooled.len();
        for cut in cuts {
            let alive = |&(var, _): &(Var, f64)| !is_dead(&self.lower, &self.upper, var.index());
            let row = self
                .pool
                .insert(cut.terms().iter().copied().filter(alive), cut.rhs(), false);
            self.activate(row);
        }
        self.pooled.len() > before
    }

    fn activate(&mut self, number: usize) {
        let row = &mut self.pool.rows[number];
        if !std::mem::replace(&mut row.in_lp, true) {
            self.simplex
                .add_row(row.terms.iter().map(|&(j, a)| (j as usize, a)), row.rhs);
            self.pooled.push(number);
            self.idle.push(0);
        }
    }

    /// Ages the slack rows, and sends the old ones back to the pool once they are many.
    pub fn sweep(&mut self) {
        self.clock += 1;
        for (row, idle) in self.idle.iter_mut().enumerate() {
            *idle = if self.simplex.is_tight(row) {
                0
            } else {
                *idle + 1
            };
        }
        let age = knob!("AGE", 3) as u32;
        let keep: Vec<_> = self
            .idle
            .iter()
            .enumerate()
            .map(|(row, &idle)| idle < age || self.simplex.slack(row) < -1e-7)
            .collect();
        let dead = |column| is_dead(&self.lower, &self.upper, column);
        let many_died = 8 * (self.dead - self.dead_at_last_shrink) > self.lower.len() - self.dead;
        if many_died
            || knob!("PURGE", 4) as usize * keep.iter().filter(|&&kept| !kept).count() > keep.len()
        {
            for (&number, &kept) in self.pooled.iter().zip(&keep) {
                let row = &mut self.pool.rows[number];
                (row.in_lp, row.last_used) = (kept, self.clock);
            }
            self.simplex.retain_rows(&keep, dead);
            retain_marked(&mut self.pooled, &keep);
            retain_marked(&mut self.idle, &keep);
        }
        let capacity = knob!("POOL", 1000) as usize;
        if many_died || self.pool.cuts() > 3 * capacity / 2 + self.pooled.len() {
            let numbers = self.pool.shrink(capacity, dead);
            self.pooled
                .iter_mut()
                .for_each(|number| *number = numbers[*number]);
            self.dead_at_last_shrink = self.dead;
        }
    }
}

/// A column that is zero in the whole tree can be left out of every row.
fn is_dead(lower: &[f64], upper: &[f64], column: usize) -> bool {
    upper[column] == 0.0 && lower[column] == 0.0
}
