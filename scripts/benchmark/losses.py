"""Where hopsnd is behind another solver that had the same time."""

from . import tables
from .jobs import Job, Results, Row

#: A design or a bound loses to one that is better by more than this share.
MARGIN = 0.01
#: A proof loses if it takes this many times as long as another, and more than this many seconds.
SLOWER = 3.0
NOTICEABLE_SECONDS = 1.0


def loss(row: Row, other: Row) -> str | None:
    """How a run is behind another, if it is."""
    if other.solved and row.seconds > max(NOTICEABLE_SECONDS, SLOWER * other.seconds):
        proof = f"{row.seconds:.1f} s" if row.solved else f"a gap of {gap(row):.2%}"
        return f"{proof} against a proof in {other.seconds:.2f} s"
    if row.solved:
        return None
    if other.objective is not None:
        if row.objective is None:
            return "no design"
        if row.objective > other.objective * (1 + MARGIN):
            return f"a design {row.objective / other.objective - 1:.1%} dearer"
    if other.bound is not None and (row.bound or 0) < other.bound * (1 - MARGIN):
        return f"a bound {1 - (row.bound or 0) / other.bound:.1%} lower"
    return None


def gap(row: Row) -> float:
    """A run with no design or no bound counts as 100%."""
    return 0.0 if row.solved else 1.0 if row.gap is None else row.gap


def _peers(results: Results, job: Job) -> list[Job]:
    return [peer for peer in results if peer.is_peer and peer.case == job.case]


def behind_peers(results: Results, job: Job) -> float:
    """The largest share by which a job's design or bound is worse than a peer's."""
    row, peers = results[job], [results[peer] for peer in _peers(results, job)]
    designs = [(row.objective or 2 * it.objective) / it.objective for it in peers if it.objective]
    bounds = [2 - (row.bound or 0) / it.bound for it in peers if it.bound]
    return max([*designs, *bounds, 1]) - 1


def against_peers(results: Results, job: Job) -> str | None:
    """How a job is behind the first peer that is ahead of it."""
    found = ((peer.solver, loss(results[job], results[peer])) for peer in _peers(results, job))
    return next((f"{how} ({solver})" for solver, how in found if how), None)


def listing(results: Results) -> str:
    """A line for each loss of the binary that is measured."""
    ours = (job for job in results if not job.is_peer and not job.is_baseline)
    lines = [[job.case.name, how] for job in ours if (how := against_peers(results, job))]
    if lines:
        return tables.table(["loss", "how"], lines)
    has_peers = any(job.is_peer for job in results)
    return "No case is lost to a peer." if has_peers else "No peer has run."
