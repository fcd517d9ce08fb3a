"""One run of hopsnd, with options drawn at random."""

import json
import subprocess
from pathlib import Path
from random import Random

from .judge import EXIT_CODES
from .problem import Method, Promise, Result, Wrong

# These steer the search, and must not change its answer.
SCIP_PARAMS = """
    branching/mostinf/priority=1000000 branching/preferbinary=true branching/random/priority=1000000
    branching/fullstrong/priority=1000000 conflict/enable=false conflict/enable=true
    constraints/linear/propfreq=-1 heuristics/feaspump/freq=1 heuristics/rins/freq=1
    heuristics/rounding/freq=1 heuristics/shifting/freq=1 heuristics/trivial/freq=-1
    heuristics/oneopt/freq=1 lp/initalgorithm=p lp/pricing=s lp/resolvealgorithm=p lp/scaling=0
    lp/solvefreq=0 lp/solvefreq=2 misc/allowstrongdualreds=true misc/allowweakdualreds=false
    misc/usesymmetry=0 misc/usesymmetry=7 nodeselection/dfs/stdpriority=10000000
    nodeselection/breadthfirst/stdpriority=10000000 presolving/maxrestarts=5
    presolving/maxrounds=0 presolving/maxrounds=-1 presolving/donotaggr=true
    propagating/maxrounds=0 randomization/permutationseed=7 randomization/permutevars=true
    separating/gomory/freq=1 separating/zerohalf/freq=1 separating/maxrounds=0
    separating/maxroundsroot=0
"""
# These may end it early.
SCIP_LIMITS = "limits/nodes=0 limits/nodes=1 limits/solutions=1 limits/gap=0.5"


def variant(rng: Random, method: Method, may_stop: bool) -> tuple[list[str], Promise]:
    """A method with some of its own options, and some of those of every solving command."""
    words, promise = method.words.split(), method.promise
    for extra in method.extras:
        words += rng.choice(extra.split("|")).split()
    if rng.random() < 0.5:
        words.append(f"--seed={rng.randrange(1000)}")
    if rng.random() < 0.2:
        params = rng.sample(SCIP_PARAMS.split(), rng.randint(1, 3))
        words += [f"--scip-param={param}" for param in params if param not in method.spared]
    if may_stop and rng.random() < 0.15:
        words.append(f"--gap={rng.choice([0.05, 0.5, 0.99, 0.99])}")
        promise = Promise(min(promise.value, Promise.DESIGN.value))
    if may_stop and rng.random() < 0.05:
        words.append(f"--scip-param={rng.choice(SCIP_LIMITS.split())}")
        promise = Promise.BOUND
    return words, promise


def execute(command: list[str], folder: Path, limit: float) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command, cwd=folder, capture_output=True, text=True, timeout=limit, check=False
        )
    except subprocess.TimeoutExpired:
        raise Wrong("hangs", f"no end after {limit:g} s") from None


def solve(command: list[str], folder: Path, limit: float) -> tuple[str, Result]:
    done = execute(command, folder, limit)
    try:
        result: Result = json.loads(done.stdout)
    except ValueError:
        raise Wrong("error", f"exit code {done.returncode}, {done.stderr.strip()}") from None
    if done.returncode != EXIT_CODES[result["status"]]:
        raise Wrong("error", f"exit code {done.returncode} for {result['status']}")
    return done.stdout, result
