"""Runs one job in a process of its own, and measures its time and memory."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import asdict, dataclass
from pathlib import Path

from .context import Context
from .jobs import BenchmarkError, Job, Row

#: How long a process may outlive its time limit before it is killed.
GRACE_SECONDS = 30.0
#: hopsnd's exit codes for a design, for `infeasible` and for `unknown`.
EXIT_CODES_WITH_RESULT = (0, 3, 4)
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class OverrunError(BenchmarkError):
    """A process that did not keep to its time limit, and was killed."""


@dataclass(frozen=True)
class Usage:
    """What a process took."""

    seconds: float
    cpu_seconds: float
    peak_mb: float


class Runner:
    """Runs jobs, from any number of threads."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def stop(self) -> None:
        """Kills the jobs that are running and refuses new ones."""
        with self._lock:
            self._stopped = True
            for process in self._running:
                _kill(process)

    def run(self, job: Job) -> Row:
        """A job that fails gives a row with a fault, so that it costs that row only."""
        with tempfile.TemporaryDirectory(dir=self._context.scratch) as folder:
            try:
                return (self._peer if job.is_peer else self._hopsnd)(job, Path(folder))
            except (BenchmarkError, json.JSONDecodeError) as error:
                return Row(job.key, "error", job.time_limit, fault=str(error))

    def _peer(self, job: Job, folder: Path) -> Row:
        case, model = job.case, folder / "model.mps"
        self._context.hopsnd("export", case.file, *case.export, *case.options, "-o", model)
        script = Path(__file__).with_name("peer.py")
        command = [sys.executable, str(script), job.solver, str(model), f"{job.time_limit:g}"]
        try:
            usage = self._measure(command, job, folder, (0,))
        except OverrunError:
            # It has given no answer in its time, which is no wrong answer.
            return Row(job.key, "unknown", job.time_limit + GRACE_SECONDS)
        answer = json.loads((folder / "stdout").read_text().strip().rpartition("\n")[2])
        return Row(job.key, peak_mb=usage.peak_mb, cpu_seconds=usage.cpu_seconds, **answer)

    def _hopsnd(self, job: Job, folder: Path) -> Row:
        binary = self._context.options.baseline if job.is_baseline else self._context.binary
        command = [str(binary), job.command[0], str(job.case.file)]
        command += [*job.case.options, *job.command[1:]]
        command += ["--time-limit", f"{job.time_limit:g}", "--json", "-q"]
        usage = self._measure(command, job, folder, EXIT_CODES_WITH_RESULT)
        result = json.loads((folder / "stdout").read_text(encoding="utf-8"))
        if "points" in result:
            return Row(job.key, result["status"], points=result["points"], **asdict(usage))
        if result["objective"] is not None:
            self._context.hopsnd("verify", job.case.file, folder / "stdout")
        designs = [p["seconds"] for p in result.get("history") or [] if p["objective"] is not None]
        scenarios = [s.get("objective") for s in result.get("scenarios") or []]
        return Row(
            job.key,
            result["status"],
            usage.seconds,
            objective=result["objective"],
            bound=result["bound"],
            cpu_seconds=usage.cpu_seconds,
            peak_mb=usage.peak_mb,
            nodes=result.get("nodes"),
            cuts=result.get("cuts"),
            first_design_seconds=min(designs, default=None),
            history=[[p["seconds"], p["bound"], p["objective"]] for p in result["history"]],
            scenario_objectives=scenarios if scenarios and None not in scenarios else None,
        )

    def _measure(
        self, command: list[str], job: Job, folder: Path, accept: tuple[int, ...]
    ) -> Usage:
        # Python's own start is quickest, and takes the least memory, with these options.
        script, report = Path(__file__).with_name("measure.py"), folder / "usage"
        measured = [sys.executable, "-I", "-S", str(script), str(report), *command]
        with (folder / "stdout").open("wb") as out, (folder / "stderr").open("wb") as err:
            with self._lock:
                if self._stopped:
                    raise BenchmarkError("interrupted")
                process = subprocess.Popen(
                    measured,
                    stdin=subprocess.DEVNULL,
                    stdout=out,
                    stderr=err,
                    env=os.environ | ONE_THREAD,
                    process_group=0,
                )
                self._running.add(process)
            try:
                process.wait(job.time_limit + GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                _kill(process)
                process.wait()
                raise OverrunError(f"killed {GRACE_SECONDS:g} s after its time limit") from None
            finally:
                with self._lock:
                    self._running.discard(process)
        cause = (folder / "stderr").read_text(errors="replace").strip()[-400:]
        if process.returncode != 0:
            raise BenchmarkError(f"it could not be run or measured: {cause}")
        code, *figures = report.read_text().split()
        usage = Usage(*map(float, figures))
        if int(code) not in accept:
            raise BenchmarkError(f"exit code {code} after {usage.seconds:.1f} s: {cause}")
        return usage


def _kill(process: subprocess.Popen[bytes]) -> None:
    """Kills the process that measures a job, and the job with it."""
    if process.returncode is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
