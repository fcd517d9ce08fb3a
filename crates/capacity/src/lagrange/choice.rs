//! When Lagrangian bounds are used.

use hopsnd_core::Settings;

use crate::catalog::Catalog;
use crate::instance::Instance;
use crate::{Bounding, Error, Method, Options};

/// A modular link's mixes are listed up to this many.
const MOST_MIXES: usize = 128;
/// The relaxation's work grows with the square of the commodities.
const MOST_COMMODITIES: usize = 200;
/// Every step visits every case, while the LP needs cuts only from those that fail.
const MOST_CASES: usize = 12;
/// A node holds a potential for each case, node and commodity.
const MOST_POTENTIALS: usize = 20_000;

/// Whether to bound by [`Lagrange`](super::Lagrange), and the catalog to use.
pub(crate) fn choose(
    instance: &Instance,
    catalog: Catalog,
    options: &Options,
    settings: &Settings,
) -> Result<(Catalog, bool), Error> {
    let wanted = match options.bounding {
        _ if options.method != Method::BranchAndCut => false,
        Some(bounding) => bounding == Bounding::Lagrange,
        None => !options.plain && settings.scip_params.is_empty() && suits(instance, &catalog),
    };
    if !wanted || !catalog.modular {
        return Ok((catalog, wanted));
    }
    match catalog.listed(MOST_MIXES) {
        Some(listed) => Ok((listed, true)),
        None if options.bounding.is_none() => Ok((catalog, false)),
        None => Err(Error::Spec(format!(
            "Lagrangian bounds need a list of each link's useful mixes of modules, and a link has \
             more than {MOST_MIXES}"
        ))),
    }
}

/// With a fine catalog the sparse cuts are the strong ones, and the LP makes better use of them.
fn suits(instance: &Instance, catalog: &Catalog) -> bool {
    let commodities = instance.commodities.len();
    let potentials = instance.cases.len() * instance.graph.nodes() * commodities;
    commodities <= MOST_COMMODITIES
        && instance.cases.len() <= MOST_CASES
        && potentials <= MOST_POTENTIALS
        && catalog.is_coarse(instance)
}
