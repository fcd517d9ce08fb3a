"""Saved rows: one JSON object a line, appended as each job ends."""

import json
from dataclasses import asdict
from pathlib import Path

from .jobs import BenchmarkError, Row

FORMAT_VERSION = 1


def append(file: Path, row: Row) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("a", encoding="utf-8") as lines:
        lines.write(json.dumps({"format_version": FORMAT_VERSION, **asdict(row)}) + "\n")


def load(file: Path) -> dict[str, Row]:
    """The last row of each job that ran without a fault."""
    rows = {}
    for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
        try:
            fields = json.loads(line)
            if fields.pop("format_version") != FORMAT_VERSION:
                raise ValueError(f"format_version is not {FORMAT_VERSION}")
            row = Row(**fields)
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise BenchmarkError(f"{file}:{number}: not a benchmark row: {error}") from None
        if row.fault is None:
            rows[row.job] = row
    return rows
