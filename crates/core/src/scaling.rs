//! The unit in which solvers see the costs.
//!
//! SCIP's tolerances on the objective are absolute, so the optimum would otherwise depend on
//! whether costs are given in cents or in millions.

use crate::{Error, Master, tolerance};

/// Above this, the rounding errors of an LP reach the size of one unit.
const LARGEST_COMFORTABLE: f64 = 1e8;
/// Below this, a cost nears the dual tolerance.
const SMALLEST: f64 = 1e-3;
/// Above this, doubles cannot hold a sum of costs to within [`SMALLEST`].
const LARGEST: f64 = 1e11;
/// The relative error that reading and scaling a decimal number may leave.
const DECIMAL_NOISE: f64 = 1e-14;

/// Converts between the user's costs and the solver's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scaling {
    unit: f64,
    offset: f64,
    whole_costs: bool,
    /// Whether every solution costs a whole number of units.
    pub whole_objective: bool,
}

impl Scaling {
    pub fn new(master: &Master) -> Result<Self, Error> {
        let priced = || master.variables().iter().filter(|v| v.cost != 0.0);
        let costs: Vec<f64> = priced().map(|v| v.cost.abs()).collect();
        let min = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let max = costs.iter().copied().fold(0.0, f64::max);
        let common = if costs.is_empty() {
            Some(1.0)
        } else {
            common_unit(&costs, min, max)
        };
        let unit = common.unwrap_or((max / LARGEST_COMFORTABLE).clamp(min, min / SMALLEST));
        if max / unit > LARGEST {
            return Err(Error::Numerical(format!(
                "costs from {min:e} to {max:e} are too far apart to be compared reliably"
            )));
        }
        Ok(Self {
            unit,
            offset: master.offset(),
            whole_costs: common.is_some(),
            whole_objective: common.is_some() && priced().all(|v| v.integer),
        })
    }

    /// A variable's cost for the solver.
    pub fn cost(&self, cost: f64) -> f64 {
        if self.whole_costs {
            (cost / self.unit).round()
        } else {
            cost / self.unit
        }
    }

    /// A solver's objective value for the user.
    pub fn value(&self, scaled: f64) -> f64 {
        scaled * self.unit + self.offset
    }

    /// A user's objective value for the solver.
    pub fn scaled(&self, value: f64) -> f64 {
        (value - self.offset) / self.unit
    }

    /// The solver's bound that rules out all solutions cheaper than the user's `cost`.
    pub fn cutoff(&self, cost: f64) -> f64 {
        let scaled = self.scaled(cost);
        if self.whole_objective {
            scaled.round() - 1.0 + margin(scaled)
        } else {
            scaled - tolerance::PRUNING * scaled.abs()
        }
    }

    /// What one of the solver's units costs the user.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// A solver's lower bound for the user, rounded up where the objective is whole.
    pub fn bound(&self, scaled: f64) -> f64 {
        self.value(if self.whole_objective {
            (scaled - margin(scaled)).ceil() + 0.0
        } else {
            scaled
        })
    }
}

/// How far a bound must pass a whole number to rule it out. It covers the rounding errors in cuts,
/// which large duals magnify.
fn margin(scaled: f64) -> f64 {
    (1e-3 + 1e-8 * scaled.abs()).min(0.5)
}

/// The largest decimal number that divides all costs, if the quotients stay comfortable.
fn common_unit(costs: &[f64], min: f64, max: f64) -> Option<f64> {
    let first = min.log10().ceil().clamp(-300.0, 300.0) as i32;
    let divides = |step: f64, cost: f64| {
        let quotient = cost / step;
        (quotient - quotient.round()).abs() <= DECIMAL_NOISE * quotient
    };
    let step = (0..16)
        .map(|digits| 10f64.powi(first - digits))
        .take_while(|step| max / step <= LARGEST)
        .find(|&step| costs.iter().all(|&cost| divides(step, cost)))?;
    let divisor = costs
        .iter()
        .fold(0, |d, cost| gcd(d, (cost / step).round() as u64));
    let unit = step * divisor as f64;
    (max / unit <= LARGEST_COMFORTABLE).then_some(unit)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Variable;

    fn scaled(costs: &[f64]) -> Result<(Vec<f64>, bool), Error> {
        let mut master = Master::new();
        for &cost in costs {
            master.add_var(Variable::binary(cost));
        }
        let scaling = Scaling::new(&master)?;
        Ok((
            costs.iter().map(|&c| scaling.cost(c)).collect(),
            scaling.whole_objective,
        ))
    }

    #[test]
    fn the_solver_sees_the_same_costs_in_any_unit() {
        for factor in [1e-6, 1.0, 1e9] {
            let costs = [0.0, 1.5, 88933.5, 6.0].map(|c| c * factor);
            assert_eq!(
                scaled(&costs).unwrap(),
                (vec![0.0, 1.0, 59289.0, 4.0], true)
            );
        }
    }

    #[test]
    fn irrational_costs_have_no_whole_objective() {
        assert!(!scaled(&[1.0, 2f64.sqrt()]).unwrap().1);
    }

    #[test]
    fn costs_too_far_apart_are_refused() {
        assert!(matches!(scaled(&[1e-9, 1e9]), Err(Error::Numerical(_))));
    }
}
