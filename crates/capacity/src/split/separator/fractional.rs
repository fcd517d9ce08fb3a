//! Fractional plans: which cuts are sought, and which of them are passed on.

use hopsnd_core::{Cut, Error, Point};

use super::plateau::Plateau;
use super::{CapacitySeparator, FEW_CUTS, MANY_CUTS};
use crate::cuts::Effort;
use crate::cuts::Support;

/// Below the root, the subproblems are solved until there are this many cuts.
const NODE_CUTS: usize = 2;

impl CapacitySeparator<'_, '_> {
    pub(super) fn fractional(
        &mut self,
        point: &Point,
        root: bool,
        cuts: &mut Vec<Cut>,
    ) -> Result<(), Error> {
        let (form, plain, values) = (self.form, self.form.is_plain(), point.values);
        let plan = form.encoding.plan(values);
        let support = Support::new(form.catalog, &plan);
        let effort = if root { &Effort::ROOT } else { &Effort::NODE };
        let mut found = Vec::new();
        if !plain {
            let metrics =
                self.searches
                    .separate(&support, effort, &form.settings.limits, &mut found)?;
            if root {
                for metric in metrics.iter() {
                    self.heuristic.learn(metric);
                }
            }
        }
        self.priced(&plan, &mut found)?;
        if root && !plain && form.instance.states.len() == 1 {
            let plateau = match &mut self.plateau {
                Some(plateau) => plateau,
                none => none.insert(Plateau::new(form.instance, form.catalog, &mut self.router)?),
            };
            if let Some(metric) = plateau.cut(
                &support.capacities,
                form.catalog.cost(&plan),
                &mut self.router,
            )? {
                self.benders(&metric, &plan, &mut found);
            }
        }
        if plain
            || form.instance.is_single_flow()
            || found.len() < if root { FEW_CUTS } else { NODE_CUTS }
        {
            self.subproblems(
                &plan,
                if root || plain { MANY_CUTS } else { NODE_CUTS },
                &mut found,
            )?;
        }
        cuts.extend(form.encoding.deepest(&found, values, effort));
        self.continuous(&plan, values, false, cuts)
    }
}
