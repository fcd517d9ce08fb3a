//! Recomputes the basis from the original data, against the drift of many updates.

use super::kernel::{add_multiple, dot};
use super::{NONE, Simplex};

/// A tight row that is off by more than this calls for a new inverse.
const RESIDUAL: f64 = 1e-8;

impl Simplex {
    /// Goes back to the basis of all slacks.
    pub(crate) fn restart(&mut self) {
        let (columns, rows, basis) = (self.cost.len(), self.rows.len(), &mut self.basis);
        fill(&mut basis.column_place, columns, NONE);
        fill(&mut basis.freedom, columns, 0.0);
        fill(&mut basis.row_place, rows, NONE);
        fill(&mut basis.row_weight, rows, 1.0);
        basis.values.clone_from(&self.lower);
        basis.basic.clear();
        basis.basic_weight.clear();
        basis.tight.clear();
        basis.kernel.reset(0);
        self.compute_duals();
        self.compute_values();
    }

    pub(super) fn refresh(&mut self) {
        self.compute_duals();
        self.refresh_values();
    }

    pub(super) fn refresh_values(&mut self) {
        if self.compute_values() > RESIDUAL {
            self.reinvert();
        }
    }

    /// Inverts the kernel anew, or restarts if it is too near singular.
    pub(super) fn reinvert(&mut self) {
        let basis = &mut self.basis;
        basis.kernel.reset(basis.basic.len());
        for (line, &row) in basis.tight.iter().enumerate() {
            for entry in self.rows.row(row as usize) {
                let place = basis.column_place[entry.index as usize];
                if place != NONE {
                    basis.kernel.line_mut(line)[place as usize] = entry.value;
                }
            }
        }
        if !basis.kernel.invert() {
            return self.restart();
        }
        for (line, weight) in basis.basic_weight.iter_mut().enumerate() {
            *weight = dot(basis.kernel.line(line), basis.kernel.line(line));
        }
        self.compute_duals();
        if self.compute_values() > 10.0 * RESIDUAL {
            self.restart();
        }
    }

    fn compute_duals(&mut self) {
        let basis = &mut self.basis;
        basis.pivots_since_refresh = 0;
        fill(&mut basis.dual, basis.kernel.width(), 0.0);
        for (line, &column) in basis.basic.iter().enumerate() {
            add_multiple(
                &mut basis.dual,
                self.working_cost[column as usize],
                basis.kernel.line(line),
            );
        }
        basis.dual.truncate(basis.tight.len());
        basis.reduced.clone_from(&self.working_cost);
        for (&row, dual) in basis.tight.iter().zip(&basis.dual) {
            for entry in self.rows.row(row as usize) {
                basis.reduced[entry.index as usize] -= dual * entry.value;
            }
        }
        for column in 0..self.cost.len() {
            // A slightly wrong sign stays: a jump to the other bound would undo many pivots.
            let settled = self.basis.freedom[column] != 0.0
                && self.basis.freedom[column] * self.basis.reduced[column] > -RESIDUAL;
            if self.basis.column_place[column] == NONE && !settled {
                self.rest_on_bound(column);
            }
        }
    }

    /// Corrects the basic values so that the tight rows hold. Returns the largest error left.
    fn compute_values(&mut self) -> f64 {
        self.compute_slacks();
        let (basis, error) = (&mut self.basis, &mut self.work.rho);
        error.clear();
        error.extend(basis.tight.iter().map(|&row| basis.slack[row as usize]));
        error.resize(basis.kernel.width(), 0.0);
        for (line, &column) in basis.basic.iter().enumerate() {
            let correction = dot(basis.kernel.line(line), error);
            basis.values[column as usize] -= correction;
            for entry in self.rows.column(column as usize) {
                basis.slack[entry.index as usize] -= correction * entry.value;
            }
        }
        basis.objective = basis
            .values
            .iter()
            .zip(&self.working_cost)
            .map(|(x, c)| x * c)
            .sum();
        basis.stale = false;
        let errors = basis
            .tight
            .iter()
            .map(|&row| std::mem::take(&mut basis.slack[row as usize]).abs());
        errors.fold(0.0, |worst, error| {
            if error.is_nan() {
                f64::INFINITY
            } else {
                worst.max(error)
            }
        })
    }

    fn compute_slacks(&mut self) {
        let basis = &mut self.basis;
        basis.slack.clear();
        basis
            .slack
            .extend((0..self.rows.len()).map(|row| -self.rows.rhs(row)));
        for (column, &value) in basis.values.iter().enumerate().filter(|&(_, &x)| x != 0.0) {
            for entry in self.rows.column(column) {
                basis.slack[entry.index as usize] += value * entry.value;
            }
        }
    }
}

fn fill<T: Clone>(items: &mut Vec<T>, length: usize, value: T) {
    items.clear();
    items.resize(length, value);
}
