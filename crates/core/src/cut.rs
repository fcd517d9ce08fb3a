//! Cuts: the inequalities that separators find.

use crate::master::normalise;
use crate::{Row, Var, tolerance};

/// The inequality `Σ coefficient · variable ≥ rhs`, valid in the whole tree.
///
/// An optimality cut is one that holds a continuous variable for the subproblem's cost.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    terms: Vec<(Var, f64)>,
    rhs: f64,
}

impl Cut {
    /// Makes a cut. Terms of one variable are added up, and zeros dropped.
    pub fn new(terms: impl IntoIterator<Item = (Var, f64)>, rhs: f64) -> Self {
        Self {
            terms: normalise(terms),
            rhs,
        }
    }

    /// The terms, by rising variable.
    pub fn terms(&self) -> &[(Var, f64)] {
        &self.terms
    }

    /// The right-hand side.
    pub fn rhs(&self) -> f64 {
        self.rhs
    }

    /// By how much `values` falls short of the right-hand side; negative if there is slack.
    pub fn violation(&self, values: &[f64]) -> f64 {
        self.rhs
            - self
                .terms
                .iter()
                .map(|&(v, a)| a * values[v.index()])
                .sum::<f64>()
    }

    /// Whether the violation exceeds [`tolerance::VIOLATION`]. The engine ignores other cuts.
    pub fn is_violated(&self, values: &[f64]) -> bool {
        self.violation(values) > tolerance::VIOLATION * self.rhs.abs().max(1.0)
    }
}

impl From<Cut> for Row {
    fn from(cut: Cut) -> Self {
        Row::at_least(cut.terms, cut.rhs)
    }
}
