//! The heuristic on a covering problem that has nothing to do with networks.

use hopsnd_core::{
    Cut, Engine, Error, Heuristic, Master, Point, Purpose, Separator, Settings, Status, Var,
    Variable,
};
use hopsnd_heuristic::LpFixing;

/// Cuts for all points, and cuts that only whole points are told of.
struct Cover(Vec<Cut>, Vec<Cut>);

impl Separator for Cover {
    fn separate(&mut self, point: &Point, cuts: &mut Vec<Cut>) -> Result<(), Error> {
        cuts.extend(self.0.iter().cloned());
        if point.purpose == Purpose::Candidate {
            cuts.extend(self.1.iter().cloned());
        }
        Ok(())
    }
}

fn cover(vars: &[usize]) -> Cut {
    Cut::new(vars.iter().map(|&j| (Var::new(j), 1.0)), 1.0)
}

fn run(costs: &[f64], mut separator: Cover) -> (Status, Option<f64>, Option<f64>) {
    let mut master = Master::new();
    for &cost in costs {
        master.add_var(Variable::binary(cost));
    }
    let settings = Settings::default();
    let (outcome, relaxation) = LpFixing
        .run(Engine::new(&master, &settings), &mut separator)
        .unwrap();
    (outcome.status, outcome.objective, relaxation.bound)
}

fn triangle() -> Vec<Cut> {
    vec![cover(&[0, 1, 3]), cover(&[1, 2, 3]), cover(&[0, 2, 3])]
}

#[test]
fn it_searches_the_support_only_and_claims_no_proof() {
    // The optimum, 35, is the variable that the LP leaves at zero.
    let found = run(&[20.0, 20.0, 20.0, 35.0], Cover(triangle(), vec![]));
    assert_eq!(found, (Status::Feasible, Some(40.0), Some(30.0)));
}

#[test]
fn rounding_steps_in_when_the_support_holds_no_solution() {
    let found = run(
        &[20.0, 20.0, 20.0, 35.0],
        Cover(triangle(), vec![cover(&[3])]),
    );
    assert_eq!(found, (Status::Feasible, Some(35.0), Some(30.0)));
}

#[test]
fn the_lp_can_prove_optimality_and_infeasibility() {
    assert_eq!(
        run(&[2.0, 3.0], Cover(vec![cover(&[0, 1])], vec![])).0,
        Status::Optimal
    );
    assert_eq!(
        run(&[2.0], Cover(vec![cover(&[])], vec![])).0,
        Status::Infeasible
    );
}
