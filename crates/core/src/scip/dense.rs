//! Runs SCIP's tree on the dense relaxation.
//!
//! SCIP holds the variables, the nodes with their bounds, and the solutions, and picks the next
//! node. Its LP is off, so it asks the constraint handler to enforce each node's pseudo-solution,
//! and the handler answers with a bound and a branching from the [`NodeSolver`].

use std::collections::HashMap;
use std::ptr::null_mut;

use russcip::ffi;

use super::tree::Tree;
use crate::Error;
use crate::dense::{NodeSolver, Origin};

pub(super) struct DenseTree {
    pub solver: NodeSolver,
    /// By SCIP's number of each open node.
    origins: HashMap<i64, Origin>,
    /// SCIP's transformed variables, which carry the local bounds.
    vars: Vec<*mut ffi::SCIP_VAR>,
}

impl DenseTree {
    pub fn new(solver: NodeSolver) -> Self {
        Self {
            solver,
            origins: HashMap::new(),
            vars: Vec::new(),
        }
    }

    /// Solves the focus node, and prunes it or gives it children.
    pub fn enforce(&mut self, tree: &Tree) -> Result<ffi::SCIP_RESULT, Error> {
        let scip = tree.scip;
        // SAFETY: SCIP is solving, so there is a focus node and each variable is transformed.
        let (number, before) = unsafe {
            if self.vars.is_empty() {
                self.vars = tree
                    .vars
                    .iter()
                    .map(|&var| ffi::SCIPvarGetTransVar(var))
                    .collect();
            }
            let bounds = self
                .vars
                .iter()
                .map(|&v| (ffi::SCIPvarGetLbLocal(v), ffi::SCIPvarGetUbLocal(v)));
            (
                ffi::SCIPnodeGetNumber(ffi::SCIPgetFocusNode(scip)),
                bounds.collect::<Vec<_>>(),
            )
        };
        let (mut after, depth) = (before.clone(), tree.node_depth());
        let (branching, improved) = {
            let mut search = tree.search.borrow_mut();
            let known = search.objective();
            let branching = self.solver.process(
                &mut search,
                depth,
                self.origins.remove(&number),
                &mut after,
            )?;
            (branching, search.objective() != known)
        };
        if let Some(branching) = branching {
            for ((&var, old), new) in self.vars.iter().zip(before).zip(after) {
                if new.0 > old.0 {
                    call!(SCIPchgVarLb(scip, var, new.0))?;
                }
                if new.1 < old.1 {
                    call!(SCIPchgVarUb(scip, var, new.1))?;
                }
            }
            call!(SCIPupdateLocalDualbound(scip, branching.bound))?;
            let var = self.vars[branching.column];
            for side in 0..2 {
                let (gain, mut child) = (branching.gains[side], null_mut());
                // SAFETY: SCIP is solving.
                let estimate = unsafe { ffi::SCIPtransformObj(scip, branching.bound + gain) };
                let priority = if crate::knob!("UPFIRST", 1) > 0.0 {
                    side as f64
                } else {
                    -gain
                };
                call!(SCIPcreateChild(scip, &mut child, priority, estimate))?;
                match side {
                    0 => call!(SCIPchgVarUbNode(scip, child, var, branching.threshold))?,
                    _ => call!(SCIPchgVarLbNode(
                        scip,
                        child,
                        var,
                        branching.threshold + 1.0
                    ))?,
                }
                // SAFETY: the child has just been made.
                self.origins.insert(
                    unsafe { ffi::SCIPnodeGetNumber(child) },
                    branching.origins[side],
                );
            }
        }
        if improved {
            tree.submit_incumbent()?;
        }
        Ok(branching.map_or(ffi::SCIP_Result_SCIP_CUTOFF, |_| {
            ffi::SCIP_Result_SCIP_BRANCHED
        }))
    }
}
