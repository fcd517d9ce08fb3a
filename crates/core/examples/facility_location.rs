//! Uncapacitated facility location by Benders optimality cuts: open sites, and serve each customer
//! from the nearest open one.

use hopsnd_core::{Cut, Engine, Error, Master, Point, Row, Separator, Settings, Var, Variable};

const OPENING_COST: [f64; 4] = [12.0, 9.0, 14.0, 10.0];
/// The cost of serving each customer from each site.
const SERVICE_COST: [[f64; 4]; 5] = [
    [2.0, 9.0, 14.0, 20.0],
    [3.0, 8.0, 11.0, 17.0],
    [12.0, 4.0, 5.0, 13.0],
    [19.0, 15.0, 6.0, 2.0],
    [22.0, 16.0, 9.0, 3.0],
];

struct Service {
    open: Vec<Var>,
    /// What the master believes each customer's service to cost.
    estimate: Vec<Var>,
}

impl Separator for Service {
    /// For any price p, `estimate + Σ max(0, p - cost) · open ≥ p`: a customer pays p or more
    /// unless a cheaper site is open, which saves at most the difference.
    fn separate(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), Error> {
        for (costs, &estimate) in SERVICE_COST.iter().zip(&self.estimate) {
            let at_price = |price: f64| {
                let savings = self
                    .open
                    .iter()
                    .zip(costs)
                    .map(|(&y, c)| (y, (price - c).max(0.0)));
                Cut::new(savings.chain([(estimate, 1.0)]), price)
            };
            let violation = |cut: &Cut| cut.violation(point.values);
            let all = costs.iter().map(|&price| at_price(price));
            cuts.extend(all.max_by(|a, b| violation(a).total_cmp(&violation(b))));
        }
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    let mut master = Master::new();
    let open = OPENING_COST.map(|cost| master.add_var(Variable::binary(cost)));
    let estimate =
        SERVICE_COST.map(|_| master.add_var(Variable::continuous(1.0, 0.0, f64::INFINITY)));
    master.add_row(Row::at_least(open.map(|y| (y, 1.0)), 1.0));

    let mut service = Service {
        open: open.into(),
        estimate: estimate.into(),
    };
    let outcome = Engine::new(&master, &Settings::default()).branch_and_cut(&mut service)?;

    if let (Some(values), Some(cost)) = (outcome.solution, outcome.objective) {
        let sites: Vec<_> = open
            .iter()
            .map(|y| y.index())
            .filter(|&i| values[i] == 1.0)
            .collect();
        println!("{}: open sites {sites:?} at cost {cost}", outcome.status);
    }
    Ok(())
}
