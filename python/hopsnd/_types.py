"""What the functions take in place of a file. Only type checkers import this."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Protocol, TypeAlias


class Graph(Protocol):
    """A NetworkX graph."""

    def is_multigraph(self) -> bool: ...


class DataFrame(Protocol):
    """A pandas table."""

    def itertuples(self) -> Any: ...


Path: TypeAlias = str | os.PathLike[str]
Scenarios: TypeAlias = Path | Mapping[str, Mapping[str, Any]] | Iterable[Mapping[str, Any]]
Routing: TypeAlias = Literal["split", "integer", "single", "ecmp"]
Hops: TypeAlias = int | Literal["none", "min"] | None
