"""The check that needs no reference: runs on one problem must not contradict each other.

A run may end at its time limit, which tests the bounds of a search that is stopped.
"""

import shlex
from pathlib import Path
from random import Random
from typing import NamedTuple

from .case import Case, Failure, Outcome, Setup
from .disguise import Disguise
from .judge import LP_TOLERANCE
from .larger import Larger, LargerCapacity, LargerHop, LargerRelay, LargerRouted
from .problem import Result, Wrong
from .running import solve, variant

PROBLEMS: dict[str, type[Larger]] = {
    "hop": LargerHop,
    "capacity": LargerCapacity,
    "routing": LargerRouted,
    "relay": LargerRelay,
}
# The share of the runs that take the default method. The others are mostly far slower.
DEFAULT_METHOD = 0.7
# Those others get this share of the time limit.
SHORT_LIMIT = 0.3


class Claim(NamedTuple):
    """What a run says of the optimum, in the problem's own unit of cost."""

    lower: float
    upper: float
    command: str = ""


def claim(result: Result, cost_factor: float, command: str = "") -> Claim:
    """The highest bound and the cheapest design that the run has stated at any time."""
    steps = [result, *result["history"]]
    bounds = [step["bound"] or 0 for step in steps]
    bounds.append((result["lp_bound"] or 0) * (1 - LP_TOLERANCE))
    if result["status"] == "optimal":
        bounds.append(result["objective"])
    if result["status"] == "infeasible":
        bounds.append(float("inf"))
    costs = [step["objective"] for step in steps if step["objective"] is not None]
    return Claim(max(bounds) / cost_factor, min(costs, default=float("inf")) / cost_factor, command)


def judge(claims: list[Claim], tolerance: float) -> None:
    """Raises `Wrong` if a bound passes a design. Two optima that differ are such a pair."""
    highest = max(claims, key=lambda claim: claim.lower)
    cheapest = min(claims, key=lambda claim: claim.upper)
    if highest.lower > cheapest.upper * (1 + tolerance):
        raise Wrong(
            "contradiction",
            f"the bound {highest.lower} passes a design of {cheapest.upper}, "
            f"which comes from {cheapest.command}",
        )


def check(case: Case, setup: Setup, folder: Path) -> Outcome:
    """Solves a problem in several disguises, every second time with threads."""
    rng, outcome = Random(case.name), Outcome(case)
    problem = PROBLEMS[case.problem](rng)
    outcome.features = problem.features
    claims: list[Claim] = []
    for number in range(setup.runs):
        disguise = Disguise(rng, problem.network)
        files, options = problem.state(disguise)
        place = folder / f"run-{number}"
        place.mkdir()
        for name, text in files.items():
            (place / name).write_text(text)
        is_default = number < 2 or rng.random() < DEFAULT_METHOD
        method = problem.METHODS[0] if is_default else rng.choice(problem.METHODS)
        threads = rng.choice([2, 2, 2, 3, 5]) if number % 2 else 1
        words, _ = variant(rng, method, may_stop=number >= 2 and rng.random() < 0.3)
        limit = setup.time_limit * (1 if is_default else SHORT_LIMIT)
        command = [str(setup.binary), words[0], "network.txt", *options, *words[1:]]
        command += [f"--threads={threads}", f"--time-limit={limit:g}", "--quiet", "--json"]
        shown = f"cd {place.name} && {shlex.join(command)}"
        outcome.methods.append(method.words + " --threads" * (threads > 1))
        try:
            text, result = solve(command, place, setup.patience)
        except Wrong as wrong:
            outcome.failures.append(Failure(method.words, wrong.kind, str(wrong), shown))
            continue
        (place / "result.json").write_text(text)
        claims.append(claim(result, float(disguise.cost_factor), shown))
        outcome.infeasible |= result["status"] == "infeasible"
        outcome.proofs += result["status"] == "optimal"
        # More runs would say little about a problem that has no design, or that none proves.
        if number == 1 and (outcome.infeasible or not outcome.proofs):
            break
    try:
        judge(claims or [Claim(0, 0)], problem.tolerance)
    except Wrong as wrong:
        command_of_bound = max(claims, key=lambda claim: claim.lower).command
        outcome.failures.append(Failure("", wrong.kind, str(wrong), command_of_bound))
    return outcome
