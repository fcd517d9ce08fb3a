//! One run of SCIP's tree search, and the state that its callbacks share.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use russcip::ffi;

use super::dense::DenseTree;
use super::instance::Instance;
use super::{INFINITY, Tuning, benders, monitor};
use crate::dense::NodeSolver;
use crate::search::{End, Search};
use crate::{Cut, Depth, Error, Stop};

/// What the plug-ins reach through their data pointer.
///
/// SCIP calls plug-ins from within calls that other plug-ins make, so all that changes is in a
/// `RefCell`, and no borrow is held across a call into SCIP.
pub(super) struct Tree<'s, 'a> {
    pub scip: *mut ffi::SCIP,
    pub vars: Vec<*mut ffi::SCIP_VAR>,
    pub depth: Depth,
    /// The relaxation that stands in for SCIP's LP, if any. Only its own callback borrows it.
    pub dense: Option<RefCell<DenseTree>>,
    pub search: RefCell<&'s mut Search<'a>>,
    /// Cuts found while checking a solution, when SCIP takes none.
    pub pending: RefCell<Vec<Cut>>,
    /// The first failure of a callback. From then on SCIP's answers are not believed.
    failure: RefCell<Option<Error>>,
}

pub(crate) fn solve_tree(search: &mut Search, tuning: &Tuning) -> Result<End, Error> {
    search.settings.limits.check()?;
    let limits = search.settings.limits.clone();
    let lazy = search.has_separator();
    // Declared first, so that it outlives the instance, whose teardown still calls plug-ins.
    #[allow(clippy::needless_late_init)]
    let tree;
    let instance = Instance::new(!tuning.dense || !search.settings.scip_params.is_empty())?;
    let scip = instance.raw();
    let vars = instance.load_variables(search)?;
    if !tuning.dense {
        instance.load_rows(search, &vars)?;
    }
    tree = Tree::new(scip, vars, tuning, search);
    monitor::include(&tree, &limits)?;
    instance.configure(&tree.search.borrow(), tuning)?;
    if lazy {
        benders::include(&tree)?;
    }
    tree.submit_incumbent()?;
    let solved = monitor::solve_watched(scip, &limits);
    if let Some(dense) = &tree.dense {
        log::debug!(
            "the dense simplex made {} pivots",
            dense.borrow().solver.pivots()
        );
    }
    tree.conclude(solved)
}

impl<'s, 'a> Tree<'s, 'a> {
    pub fn new(
        scip: *mut ffi::SCIP,
        vars: Vec<*mut ffi::SCIP_VAR>,
        tuning: &Tuning,
        search: &'s mut Search<'a>,
    ) -> Self {
        let (pending, failure) = Default::default();
        let depth = tuning.depth;
        let dense = tuning
            .dense
            .then(|| RefCell::new(DenseTree::new(NodeSolver::new(search, tuning))));
        Self {
            scip,
            vars,
            depth,
            dense,
            search: RefCell::new(search),
            pending,
            failure,
        }
    }

    /// The pointer that SCIP keeps for a plug-in.
    pub fn as_data<T>(&self) -> *mut T {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    /// Runs a callback's body. After an error or a panic, which must not cross into C, it
    /// interrupts SCIP and answers `fallback` from then on.
    pub fn guard<T>(&self, fallback: T, body: impl FnOnce() -> Result<T, Error>) -> T {
        if self.failure.borrow().is_none() {
            let error = match catch_unwind(AssertUnwindSafe(body)) {
                Ok(Ok(value)) => return value,
                Ok(Err(error)) => error,
                Err(panic) => {
                    let text = panic.downcast_ref::<String>().map(String::as_str);
                    let text = text.or(panic.downcast_ref::<&str>().copied());
                    Error::Callback(format!("internal error: {}", text.unwrap_or("a panic")))
                }
            };
            self.failure.borrow_mut().get_or_insert(error);
        }
        let _ = call!(SCIPinterruptSolve(self.scip));
        fallback
    }

    /// The values of a solution, or with null those of the node's LP or pseudo-solution.
    pub fn values(&self, sol: *mut ffi::SCIP_SOL) -> Vec<f64> {
        // SAFETY: original variables live as long as the instance; SCIP resolves their fixings.
        self.vars
            .iter()
            .map(|&var| unsafe { ffi::SCIPgetSolVal(self.scip, sol, var) })
            .collect()
    }

    pub fn node_depth(&self) -> usize {
        // SAFETY: called while solving.
        unsafe { ffi::SCIPgetDepth(self.scip) }.max(0) as usize
    }

    /// Hands the search's incumbent to SCIP, which then prunes by it.
    pub fn submit_incumbent(&self) -> Result<(), Error> {
        let Some(values) = self.search.borrow().incumbent().map(<[f64]>::to_vec) else {
            return Ok(());
        };
        let (mut sol, mut stored) = (null_mut(), 0);
        call!(SCIPcreateOrigSol(self.scip, &mut sol, null_mut()))?;
        for (&var, value) in self.vars.iter().zip(values) {
            call!(SCIPsetSolVal(self.scip, sol, var, value))?;
        }
        call!(SCIPaddSolFree(self.scip, &mut sol, &mut stored))
    }

    /// Copies SCIP's best solution, which the constraint handler has checked, to the search.
    pub fn fetch_incumbent(&self) {
        // SAFETY: the instance is live.
        let sol = unsafe { ffi::SCIPgetBestSol(self.scip) };
        if !sol.is_null() {
            let mut values = self.values(sol);
            let mut search = self.search.borrow_mut();
            search.master.round(&mut values);
            search.accept(values);
        }
    }

    /// Copies SCIP's bound and node count to the search.
    pub fn fetch_progress(&self) {
        // SAFETY: called once the problem is transformed.
        let (bound, nodes) = unsafe {
            (
                ffi::SCIPgetDualbound(self.scip),
                ffi::SCIPgetNTotalNodes(self.scip),
            )
        };
        let mut search = self.search.borrow_mut();
        search.statistics.nodes = nodes as u64;
        if bound.abs() < INFINITY {
            search.raise_bound(bound);
        }
    }

    /// How the search ended, given what `SCIPsolve` returned.
    pub fn conclude(&self, solved: Result<(), Error>) -> Result<End, Error> {
        // Teardown calls plug-ins too; the failure left in place keeps them idle.
        if let Some(error) = self.failure.replace(Some(Error::Stopped)) {
            return Err(error);
        }
        solved?;
        self.fetch_incumbent();
        self.fetch_progress();
        let search = self.search.borrow();
        // SAFETY: the instance is live.
        let stop = match unsafe { ffi::SCIPgetStatus(self.scip) } {
            ffi::SCIP_Status_SCIP_STATUS_INFEASIBLE if search.incumbent().is_some() => {
                return Err(Error::Numerical(
                    "SCIP rejects a solution that was checked".into(),
                ));
            }
            ffi::SCIP_Status_SCIP_STATUS_OPTIMAL | ffi::SCIP_Status_SCIP_STATUS_INFEASIBLE => {
                return Ok(End::Proven);
            }
            ffi::SCIP_Status_SCIP_STATUS_UNBOUNDED | ffi::SCIP_Status_SCIP_STATUS_INFORUNBD => {
                return Err(Error::Model("the master may be unbounded".into()));
            }
            ffi::SCIP_Status_SCIP_STATUS_TIMELIMIT => Stop::Time,
            ffi::SCIP_Status_SCIP_STATUS_MEMLIMIT => Stop::Memory,
            ffi::SCIP_Status_SCIP_STATUS_GAPLIMIT => Stop::Gap,
            _ => Stop::Other,
        };
        Ok(search.end().unwrap_or(End::Stopped(stop)))
    }
}

/// The tree behind a plug-in's data pointer.
///
/// # Safety
/// `data` comes from [`Tree::as_data`], and the tree outlives the SCIP instance.
pub(super) unsafe fn tree_at<'t, T>(data: *mut T) -> &'t Tree<'t, 't> {
    // SAFETY: the caller's promise.
    unsafe { &*data.cast() }
}
