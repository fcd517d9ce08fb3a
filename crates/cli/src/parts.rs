//! What the library shows of each crate. The hidden names are plumbing that was once released, and
//! stay for the programs that use them. Nothing joins them.

/// Networks: nodes, links and demands, and the files that hold them.
pub mod network {
    #[doc(inline)]
    pub use hopsnd_network::{
        AdmissiblePath, Condition, Coordinates, Decimal, Demand, DemandId, DesignFormat, Failures,
        Format, FurtherOptions, GridClass, HeldFiles, Link, LinkId, Loaded, Model, Module, Network,
        NetworkError, Node, NodeId, ReadError, Scenario, access, backbone, region,
    };
    #[doc(hidden)]
    pub use hopsnd_network::{
        Candidates, Data, DemandPattern, DesignRecords, Merge, ReadOptions, Source, did_you_mean,
        graph, outage, record,
    };
}

/// The options and designs of the hop-constrained problem, [`Hop`](crate::Hop).
pub mod hop {
    #[doc(inline)]
    pub use hopsnd_layered::{Algorithm, Design, Hops, Options, Technique};
    #[doc(hidden)]
    pub use hopsnd_layered::{
        Error, LinkCost, Listener, Obstacle, Point, Problem, Requirements, Solution, Spec,
        Tradeoff, Violation, check, solve,
    };
}

/// The options and designs of the capacitated problem, [`Capacity`](crate::Capacity).
pub mod capacity {
    #[doc(inline)]
    pub use hopsnd_capacity::{
        Bounding, Design, Family, Fraction, Installation, Method, Metric, Options, OtherRouting,
        PathFlow, Protection, Recipe, Routing, Spec, StartScenario, Subproblem, Technique,
    };
    #[doc(hidden)]
    pub use hopsnd_capacity::{
        Error, Listener, Obstacle, Problem, ROUTINGS, Requirements, Solution, Violation, check,
        compact_model, solve,
    };
}

/// The options and designs of the router-failure problem, [`Relay`](crate::Relay).
pub mod relay {
    #[doc(inline)]
    pub use hopsnd_relay::{Arc, Cost, Design, Flow, Method, Options, Scenario};
    #[doc(hidden)]
    pub use hopsnd_relay::{
        Error, Listener, Obstacle, Problem, Solution, Spec, Violation, check, solve,
    };
}

/// The parts of a [`Job`](crate::Job) and of its [`Solution`](crate::Solution).
pub mod design {
    #[doc(inline)]
    pub use hopsnd_design::{Conclusion, InputOptions, Obstacle, Sample};
    #[doc(hidden)]
    pub use hopsnd_design::{
        DesignProblem, End, Error, FailureReport, Fault, Incumbent, Input, Job, Kind, LinkCost,
        Listener, OutputFile, Phase, Result, Solution, Start, StoredResult, Warnings, cost, json,
        merge_parallel, split_names, text,
    };
}

/// Drawings of designs, and the tables and figures of a computational study.
pub mod report {
    #[doc(inline)]
    pub use hopsnd_report::{
        Algorithm, Depth, Drawing, Error, Figure, Report, Run, RunTable, Settings, Shard,
        SolveResult, Status, Study, Table,
    };
    #[doc(hidden)]
    pub use hopsnd_report::{Analysis, Conflict, Costs, RunKey, digest};
}

/// Branch and cut on SCIP, for a problem of your own.
///
/// State the variables and the first rows in a [`Master`](engine::Master), find the other rows in a
/// [`Separator`](engine::Separator), and give both to an [`Engine`](engine::Engine). The crate
/// [`hopsnd_core`] has an example.
pub mod engine {
    #[doc(inline)]
    pub use hopsnd_core::{
        Bounder, Cut, Engine, Error, Expansion, Heuristic, Interrupt, Limits, Master, Observer,
        Outcome, Point, Purpose, Relaxation, Row, Separator, Statistics, Var, Variable, Workers,
    };
    #[doc(hidden)]
    pub use hopsnd_core::{
        Depth, Lp, LpSolution, LpStatus, Progress, Settings, Simplex, SimplexStatus, Status, Stop,
        common_unit, relative_gap, scip_version, tolerance,
    };
}

/// Primal heuristics for the [`engine`].
pub mod heuristic {
    #[doc(inline)]
    pub use hopsnd_heuristic::LpFixing;
}
