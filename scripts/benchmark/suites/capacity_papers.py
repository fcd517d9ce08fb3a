"""The claims of the papers on capacitated design, measured on their own loop."""

from itertools import product
from statistics import fmean

from .. import tables
from ..context import Context
from ..jobs import Case, Job, Results
from .capacity import sndlib_case

SUMMARY = "the capacity papers' claims: path or arc, (I1) to (I4), and the start scenario"
TIME_LIMIT = 5.0
SEEDS = (1, 2, 3)
LOOP = "capacity --method cp --plain"
#: (heading, options)
FORMULATIONS = (
    ("arc", "--subproblem arc --inequalities none"),
    ("path", "--subproblem path --inequalities none"),
    ("arc, I1 to I4", "--subproblem arc"),
    ("path, I1 to I4", "--subproblem path"),
)
STARTS = (
    ("first scenario", "--inequalities none --start-scenario first"),
    ("min-cut scenario", "--inequalities none --start-scenario min-cut"),
    ("all scenarios at once", "--inequalities none"),
)
#: The sizes of the small networks of Mejri et al., undirected and with no failures.
UNDIRECTED = ("multi --nodes 6 --commodities 8", "multi --nodes 8 --commodities 13")
FAILING = ("single --nodes 8", "multi --nodes 8 --commodities 2", "multi --nodes 7 --commodities 4")


def _generated(context: Context, recipes: tuple[str, ...], failing: bool) -> list[Case]:
    cases = []
    for recipe, seed in product(recipes, SEEDS):
        name = f"{recipe} --seed {seed}"
        if context.selected(name):
            file = context.scratch / f"{name.replace(' --', '-').replace(' ', '')}.txt"
            context.hopsnd("generate", *name.split(), "-o", file)
            scenarios = ("--directed", "--scenarios", str(file.with_suffix(".toml")))
            cases.append(Case(name, file, scenarios if failing else ()))
    return cases


def plan(context: Context) -> list[Job]:
    limit = context.time_limit(TIME_LIMIT)
    undirected = _generated(context, UNDIRECTED, failing=False)
    undirected += [sndlib_case(context, name) for name in ("pdh",) if context.selected(name)]
    runs = [
        *product(undirected, FORMULATIONS),
        *product(_generated(context, FAILING, failing=True), STARTS),
    ]
    return [
        Job(case, heading, limit, tuple(f"{LOOP} {options}".split()))
        for case, (heading, options) in runs
    ]


def _summary(results: Results, title: str, variants: tuple[tuple[str, str], ...]) -> str:
    groups = tables.by_solver(results)
    runs = {heading: groups[heading] for heading, _ in variants if heading in groups}
    open_cases = {job.case for group in runs.values() for job in group if not group[job].solved}
    lines = []
    for heading, group in runs.items():
        cuts = [row.cuts or 0 for job, row in group.items() if job.case not in open_cases]
        lines.append(
            [
                heading,
                f"{sum(row.solved for row in group.values())} of {len(group)}",
                tables.seconds(tables.mean_seconds(group)),
                tables.number(fmean(cuts) if cuts else None, ".0f"),
            ]
        )
    headings = [title, "proven", "mean (s)", "cuts, on the cases that all prove"]
    return tables.table(headings, lines) if lines else ""


def report(context: Context, results: Results) -> str:
    generated = {job: row for job, row in results.items() if job.case.name != "pdh"}
    bounds = [
        f"{tables.number(row.bound)} ({job.solver})"
        for job, row in results.items()
        if job.case.name == "pdh"
    ]
    limit = max(job.time_limit for job in results)
    parts = [
        _summary(generated, "subproblem", FORMULATIONS),
        f"The bounds on pdh after {limit:g} s: {'; '.join(bounds)}." if bounds else "",
        _summary(generated, "start", STARTS),
        f"The mean is the shifted geometric mean (shift {tables.SHIFT_SECONDS} s); "
        + f"a run with no proof counts {limit:g} s.",
    ]
    return "\n\n".join(filter(None, parts))
