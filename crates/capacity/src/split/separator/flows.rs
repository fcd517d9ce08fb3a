//! Fractional points of the compact model. Its flows fit their capacities, so no subproblem is solved.

use hopsnd_core::{Cut, Error, Point};

use super::CapacitySeparator;
use crate::Technique;
use crate::cuts::{Effort, Support};
use crate::split::compact::{Layout, residual};

/// A round seeks flow cut-sets for so many nanoseconds, and passes on so many cuts on flows: at the root, and
/// below it.
const AT_ROOT: (u64, usize) = (20_000_000, 100);
const AT_NODE: (u64, usize) = (700_000, 10);

impl CapacitySeparator<'_, '_> {
    pub(super) fn on_flows(
        &mut self,
        layout: &Layout,
        point: &Point,
        root: bool,
        cuts: &mut Vec<Cut>,
    ) -> Result<(), Error> {
        let (form, values) = (self.form, point.values);
        // The cut-sets of one source are among its flow cut-sets.
        let has_flow_cuts = form.options.uses(Technique::FlowCuts);
        if !has_flow_cuts || !form.instance.is_one_free_flow() {
            let (plan, mut found) = (form.encoding.plan(values), Vec::new());
            let effort = if root { &Effort::ROOT } else { &Effort::NODE };
            let support = Support::new(form.catalog, &plan);
            self.searches
                .separate(&support, effort, &form.settings.limits, &mut found)?;
            cuts.extend(form.encoding.deepest(&found, values, effort));
        }
        if !has_flow_cuts {
            return Ok(());
        }
        let mut on_flows = residual::separate(form.instance, form.catalog, layout, values);
        let (budget, most) = if root { AT_ROOT } else { AT_NODE };
        on_flows.extend((self.flow_cut_sets).separate(
            (form.instance, form.catalog, layout),
            values,
            budget,
        ));
        // Dense cuts slow the LP.
        for (score, cut) in &mut on_flows {
            *score /= (cut.terms().len() as f64).sqrt();
        }
        on_flows.sort_by(|a, b| b.0.total_cmp(&a.0));

        cuts.extend(on_flows.into_iter().take(most).map(|(_, cut)| cut));
        Ok(())
    }
}
