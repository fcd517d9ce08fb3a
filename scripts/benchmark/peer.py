"""Solves one model file with HiGHS or SCIP, on one thread and to zero gap; prints JSON.

Usage: peer.py HiGHS|SCIP MODEL SECONDS. Only the solve call is timed.
"""

import importlib
import json
import sys
import time
from typing import Any

INFINITE = 1e19


def _status(optimal: bool, infeasible: bool, has_design: bool) -> str:
    if optimal:
        return "optimal"
    if infeasible:
        return "infeasible"
    return "feasible" if has_design else "unknown"


def highs(model: str, time_limit: float) -> dict[str, Any]:
    highspy = importlib.import_module("highspy")
    solver = highspy.Highs()
    settings = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": time_limit,
    }
    for name, value in settings.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses the option {name}")
    if solver.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {model}")
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    info, status = solver.getInfo(), solver.getModelStatus().name
    if status not in ("kOptimal", "kInfeasible", "kTimeLimit"):
        sys.exit(f"HiGHS ended with {status}")
    has_design = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return {
        "status": _status(status == "kOptimal", status == "kInfeasible", has_design),
        "seconds": seconds,
        "objective": info.objective_function_value if has_design else None,
        "bound": info.mip_dual_bound if abs(info.mip_dual_bound) < INFINITE else None,
        "nodes": info.mip_node_count,
        "version": solver.version(),
    }


def scip(model: str, time_limit: float) -> dict[str, Any]:
    solver = importlib.import_module("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParams({"limits/time": time_limit, "limits/gap": 0.0, "lp/threads": 1})
    start = time.perf_counter()
    solver.optimize()
    seconds = time.perf_counter() - start
    status, has_design, bound = solver.getStatus(), solver.getNSols() > 0, solver.getDualbound()
    if status not in ("optimal", "infeasible", "timelimit"):
        sys.exit(f"SCIP ended with {status}")
    version = (solver.getMajorVersion(), solver.getMinorVersion(), solver.getTechVersion())
    return {
        "status": _status(status == "optimal", status == "infeasible", has_design),
        "seconds": seconds,
        "objective": solver.getObjVal() if has_design else None,
        "bound": bound if abs(bound) < INFINITE else None,
        "nodes": solver.getNTotalNodes(),
        "version": ".".join(map(str, version)),
    }


if __name__ == "__main__":
    print(json.dumps({"HiGHS": highs, "SCIP": scip}[sys.argv[1]](sys.argv[2], float(sys.argv[3]))))
