//! Benders decomposition of a model: its integer variables go to the master, with one variable Z
//! for the cost of the rest, and its continuous variables to a warm-started LP.
//!
//! Write the LP as `min c·y` with `lower ≤ A y + T x ≤ upper` and `0 ≤ y ≤ u`. Take any row
//! multipliers π, and for each row the side b that its sign picks. Every solution then has
//!
//! `c·y ≥ π·(b − T x) + Σ min(0, cⱼ − π·Aⱼ) uⱼ`.
//!
//! With the LP's duals this is the paper's optimality cut (9a); with a Farkas ray and c = 0, its
//! feasibility cut (9b). As it holds for any π, rounding errors can weaken a cut but not falsify it.

use hopsnd_core::{
    Cut, Error, Limits, Lp, LpStatus, Master, Point, Purpose, Row, Separator, Var, Variable,
};

/// A fractional point is cut only when Z is short by this share.
const WORTHWHILE: f64 = 1e-4;

/// Where a variable of the model went.
#[derive(Clone, Copy)]
enum Place {
    Master(Var),
    Column(usize),
}

struct SubproblemRow {
    columns: Vec<(usize, f64)>,
    linking: Vec<(Var, f64)>,
    lower: f64,
    upper: f64,
}

/// The LP, as a separator for its master.
pub(crate) struct Subproblem<'a> {
    lp: Lp,
    limits: &'a Limits,
    places: Vec<Place>,
    /// The cost, in units of Z, and the upper bound of each column.
    columns: Vec<(f64, f64)>,
    rows: Vec<SubproblemRow>,
    estimate: Var,
    /// The last integer point that had flows, with Z set to their cost.
    proposal: Option<Vec<f64>>,
    /// Gets each solution of the whole model that turns up.
    found: &'a dyn Fn(&[f64]),
}

impl<'a> Subproblem<'a> {
    /// Splits a model whose continuous variables lie in `[0, u]` and cost 0 or more.
    pub fn split(
        model: &Master,
        limits: &'a Limits,
        found: &'a dyn Fn(&[f64]),
    ) -> Result<(Master, Self), Error> {
        let priced = model
            .variables()
            .iter()
            .filter(|v| !v.integer && v.cost > 0.0);
        let least = priced
            .clone()
            .map(|v| v.cost)
            .reduce(f64::min)
            .unwrap_or(1.0);
        let unit = least.max(priced.map(|v| v.cost).fold(0.0, f64::max) * 1e-4);
        let (mut master, mut lp) = (Master::new(), Lp::new()?);
        let (mut places, mut columns, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        master.add_offset(model.offset());
        for variable in model.variables() {
            limits.check()?;
            places.push(if variable.integer {
                Place::Master(master.add_var(variable.clone()))
            } else {
                columns.push((variable.cost / unit, variable.upper));
                Place::Column(lp.add_column(variable.cost / unit, 0.0, variable.upper, &[])?)
            });
        }
        let estimate = master.add_var(Variable::continuous(unit, 0.0, f64::INFINITY));
        for row in model.rows() {
            limits.check()?;
            let (mut columns, mut linking) = (Vec::new(), Vec::new());
            for &(var, coefficient) in &row.terms {
                match places[var.index()] {
                    Place::Master(var) => linking.push((var, coefficient)),
                    Place::Column(column) => columns.push((column, coefficient)),
                }
            }
            if columns.is_empty() {
                master.add_row(Row::between(linking, row.lower, row.upper));
            } else {
                lp.add_row(row.lower, row.upper, &columns)?;
                rows.push(SubproblemRow {
                    columns,
                    linking,
                    lower: row.lower,
                    upper: row.upper,
                });
            }
        }
        Ok((
            master,
            Self {
                lp,
                limits,
                places,
                columns,
                rows,
                estimate,
                proposal: None,
                found,
            },
        ))
    }

    /// A solution of the model as one of the master.
    pub fn project(&self, values: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.estimate.index() + 1];
        for (place, value) in self.places.iter().zip(values) {
            match *place {
                Place::Master(var) => point[var.index()] = *value,
                Place::Column(column) => {
                    point[self.estimate.index()] += self.columns[column].0 * value
                }
            }
        }
        point
    }

    /// The inequality above, with `weight · Z` on its left and `weight · c` as its costs.
    fn cut(&self, multipliers: &[f64], weight: f64) -> Cut {
        let mut reduced: Vec<f64> = self.columns.iter().map(|(cost, _)| weight * cost).collect();
        let (mut terms, mut rhs) = (vec![(self.estimate, weight)], 0.0);
        for (row, &multiplier) in self.rows.iter().zip(multipliers) {
            let side = if multiplier > 0.0 {
                row.lower
            } else {
                row.upper
            };
            if multiplier.abs() > hopsnd_core::tolerance::ZERO && side.is_finite() {
                rhs += multiplier * side;
                terms.extend(row.linking.iter().map(|&(var, a)| (var, multiplier * a)));
                row.columns
                    .iter()
                    .for_each(|&(column, a)| reduced[column] -= multiplier * a);
            }
        }
        rhs += reduced
            .iter()
            .zip(&self.columns)
            .map(|(cost, (_, upper))| cost.min(0.0) * upper)
            .sum::<f64>();
        let cut = Cut::new(terms, rhs);
        if rhs <= 0.0 || cut.terms().iter().any(|&(_, a)| a < 0.0) {
            return cut;
        }
        // All terms are at least 0, so a whole variable needs no coefficient above the right side.
        let clip =
            |&(var, a): &(Var, f64)| (var, if var == self.estimate { a } else { a.min(rhs) });
        Cut::new(cut.terms().iter().map(clip), rhs)
    }
}

impl Separator for Subproblem<'_> {
    fn separate(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), Error> {
        for (index, row) in self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| !row.linking.is_empty())
        {
            let fixed: f64 = row
                .linking
                .iter()
                .map(|&(var, a)| a * point.values[var.index()])
                .sum();
            self.lp
                .set_sides(index, row.lower - fixed, row.upper - fixed)?;
        }
        let candidate = point.purpose == Purpose::Candidate;
        match self.lp.solve(self.limits)? {
            LpStatus::Optimal => {
                let solution = self.lp.solution()?;
                let cut = self.cut(&solution.duals, 1.0);
                if candidate {
                    let value = |place: &Place| match *place {
                        Place::Master(var) => point.values[var.index()],
                        Place::Column(column) => solution.values[column],
                    };
                    let values: Vec<f64> = self.places.iter().map(value).collect();
                    (self.found)(&values);
                    let proposal = self.project(&values);
                    self.proposal = Some(proposal);
                }
                if candidate || cut.violation(point.values) > WORTHWHILE * solution.objective {
                    cuts.push(cut);
                }
            }
            LpStatus::Infeasible => {
                let mut ray = self.lp.farkas()?;
                let longest = ray
                    .iter()
                    .fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
                ray.iter_mut().for_each(|x| *x /= longest);
                let cut = self.cut(&ray, 0.0);
                if candidate && !cut.is_violated(point.values) {
                    return Err(Error::Numerical(
                        "a choice of arcs is all but feasible".into(),
                    ));
                }
                cuts.push(cut);
            }
            LpStatus::Unbounded => return Err(Error::Numerical("the flow LP is unbounded".into())),
        }
        Ok(())
    }

    fn propose(&mut self, _point: &Point) -> Option<Vec<f64>> {
        self.proposal.take()
    }
}
