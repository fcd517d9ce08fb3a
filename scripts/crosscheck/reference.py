"""The check against a reference: small instances, whose optimum HiGHS finds on our own model."""

import shlex
from pathlib import Path
from random import Random

from .capacity import Capacity
from .case import Case, Failure, Outcome, Setup
from .costs import KINDS, Costs
from .hop import Hop
from .judge import judge
from .model import NoReference
from .network import decimal
from .planner import Planner
from .problem import Instance, Wrong
from .relay import Relay
from .routed import Routed
from .running import execute, solve, variant

PROBLEMS: dict[str, type[Instance]] = {
    "hop": Hop,
    "requirements": Planner,
    "capacity": Capacity,
    "routing": Routed,
    "relay": Relay,
}


def check(case: Case, setup: Setup, folder: Path) -> Outcome:
    """Solves an instance with HiGHS, and then a few times with hopsnd."""
    rng, outcome = Random(case.name), Outcome(case)
    costs = Costs(KINDS[case.costs](rng))
    instance = PROBLEMS[case.problem](rng, costs.draw)
    outcome.features = instance.features()
    for name, text in instance.files.items():
        (folder / name).write_text(text)
    try:
        optimum = instance.optimum()
    except NoReference as error:
        outcome.failures.append(Failure("HiGHS", "no reference", f"no reference: {error}", ""))
        return outcome
    outcome.infeasible = optimum is None
    (folder / "optimum").write_text("infeasible\n" if optimum is None else f"{decimal(optimum)}\n")

    can_start, patience = False, setup.patience
    for number in range(setup.runs):
        method = rng.choice(instance.METHODS)
        # A first run that stops early leaves the others a start that is not yet optimal.
        words, promise = variant(rng, method, may_stop=number == 0)
        words.append(f"--threads={rng.choice([1, 1, 1, 1, 2, 3])}")
        if rng.random() < 0.25 and can_start:
            words.append("--start=run-0.json")
        command = [str(setup.binary), words[0], "network.txt", *instance.options, *words[1:]]
        command += [f"--time-limit={setup.time_limit:g}", "--quiet", "--json"]
        outcome.methods.append(method.words)
        try:
            text, result = solve(command, folder, patience)
            (folder / f"run-{number}.json").write_text(text)
            outcome.proofs += result["status"] == "optimal"
            judge(instance, optimum, result, promise, costs.whole and instance.has_drawn_costs)
            if number == 0 and result["objective"] is not None:
                can_start = True
                command = [str(setup.binary), "verify", "network.txt", "run-0.json"]
                if (verdict := execute(command, folder, patience)).returncode:
                    raise Wrong("verify rejects", verdict.stderr.strip())
        except Wrong as wrong:
            failure = Failure(method.words, wrong.kind, str(wrong), shlex.join(command))
            outcome.failures.append(failure)
    try:
        for question in instance.questions(rng, optimum):
            outcome.methods.append(question.command)
            command = [str(setup.binary), question.command, "network.txt", *question.options]
            try:
                done = execute(command, folder, patience)
                question.check(done.returncode, done.stdout)
            except Wrong as wrong:
                failure = Failure(question.command, wrong.kind, str(wrong), shlex.join(command))
                outcome.failures.append(failure)
    except NoReference as error:
        outcome.failures.append(Failure("HiGHS", "no reference", f"no reference: {error}", ""))
    return outcome
