"""The result of a solve."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _graphs, _native, _optional
from ._call import Call
from ._errors import Error, InputError
from ._failures import Failures
from ._picture import Picture

if TYPE_CHECKING:
    import networkx
    import pandas

    from ._types import Routing, Scenarios

Table = Literal["links", "routes", "flows", "arcs", "ports", "short", "history"]

NODE_FIELDS = {"source", "target", "relay", "relays", "node", "nodes"}
#: The first columns of each table.
COLUMNS = {
    "links": ["id", "source", "target", "cost"],
    "routes": ["demand", "source", "target", "hops", "nodes", "links"],
    "flows": ["scenario", "demand", "flow"],
    "arcs": ["link", "source", "target", "reserved"],
    "ports": ["relay", "ports"],
    "short": ["demand", "source", "target", "paths"],
    "history": ["seconds", "bound", "objective"],
}


class Result:
    """The end of a solve. Each field of the JSON result is an attribute.

    Where a field names a node, as `source` does, it holds the caller's own object. A notebook shows
    the result as a drawing.
    """

    #: `optimal` and `infeasible` are proven. A `feasible` design is valid, but a limit came first.
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    #: The cost of the design.
    objective: float | None
    #: No design costs less.
    bound: float | None
    #: 1 - bound / objective.
    gap: float | None
    #: What cut the search short.
    stop: Literal["time", "memory", "interrupt", "gap"] | None
    #: Why there is no design, or no proof.
    message: str | None
    #: What may make this another answer than the caller expects.
    warnings: list[str]
    #: The time that the solve took.
    seconds: float
    #: The options that define the problem.
    problem: dict[str, Any]
    #: The chosen links, each with `id`, `source`, `target` and `cost`.
    links: list[dict[str, Any]] | None

    def __init__(self, call: Call, text: str, summary: str = "", name: str = "the result") -> None:
        self._call, self._text, self._summary, self._name = call, text, summary, name

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("_call", "_text", "_summary", "_name")}

    @functools.cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @functools.cached_property
    def _saved(self) -> _native.Saved:
        """The input was warned of when it was first read."""
        return _native.Saved(self._call.asking("info", {}), self._name, self._text, True)

    @functools.cached_property
    def _nodes(self) -> dict[str, Hashable]:
        return self._call.names.nodes(name for name, _ in self._saved.nodes())

    @functools.cached_property
    def demands(self) -> dict[str, tuple[Hashable, Hashable]]:
        """The source and the target of each demand, by its id."""
        nodes = self._nodes
        return {
            name: (nodes[source], nodes[target]) for name, source, target in self._saved.demands()
        }

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"a result has no field {name!r}", name=name, obj=self)
        value = self._fields[name]
        if name == "problem":
            # The input's `nodes` is a path.
            value = {k: x if k == "input" else self._with_nodes(x, k) for k, x in value.items()}
        elif name == "scenarios" and value and self.problem["kind"] == "relay":
            # Each is called by the relay that fails.
            value = [
                self._with_nodes(one) | {"name": self._with_nodes(one["name"], "relay")}
                for one in value
            ]
        else:
            value = self._with_nodes(value)
        vars(self)[name] = value
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def _with_nodes(self, value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {key: self._with_nodes(item, key) for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_nodes(item, key) for item in value]
        is_node = isinstance(value, str) and key in NODE_FIELDS
        return self._nodes.get(value, value) if is_node else value

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, with nodes by name."""
        fields: dict[str, Any] = json.loads(self._text)
        return fields

    def _design(self) -> list[dict[str, Any]]:
        if self.links is None:
            raise Error(f"there is no design, as the status is {self.status}: {self.message}")
        return self.links

    def graph(self) -> networkx.Graph[Any]:
        """The design as a NetworkX graph: its links, their ends, and the ends of the demands.

        Nodes and edges keep the attributes and keys of the caller's graph. An edge also gets the
        fields of its link, such as `cost` and `capacity`, in place of any of the same names.
        """
        links = self._design()
        used = {link[end] for link in links for end in ("source", "target")}
        used.update(node for ends in self.demands.values() for node in ends)
        places = ((self._nodes[name], position) for name, position in self._saved.nodes())
        nodes = {node: position for node, position in places if node in used}
        is_directed = self.problem.get("directed", False)
        return _graphs.design(links, nodes, self._call.graph, self._call.edges, is_directed)

    def paths(self, source: Hashable, target: Hashable) -> list[list[Hashable]]:
        """The paths of the demand between two nodes, as nodes from `source` to `target`.

        For `capacity`, they are those that carry flow when nothing fails.
        """
        if self.problem["kind"] == "relay":
            raise Error("a relay design has flows on arcs, and no paths; see table('flows')")
        demand, walks = self._demand((source, target)), self._routes()
        step = 1 if self.demands[demand][0] == source else -1
        return [walk["nodes"][::step] for walk in walks if walk["demand"] == demand]

    def _demand(self, ends: tuple[Hashable, Hashable]) -> str:
        for wanted in (ends, ends[::-1]):
            for name in (name for name, ends in self.demands.items() if ends == wanted):
                return name
        raise InputError(f"there is no demand between {ends[0]!r} and {ends[1]!r}")

    def _routes(self) -> Iterator[dict[str, Any]]:
        links = {link["id"]: (link["source"], link["target"]) for link in self._design()}
        routes = self._fields.get("routes") or []
        paths = [
            {"demand": one["demand"], "links": path} for one in routes for path in one["paths"]
        ]
        for intact in (self._fields.get("scenarios") or [])[:1]:
            paths += [flow for flow in intact["flows"] if "links" in flow]
        for path in paths:
            source, target = self.demands[path["demand"]]
            nodes = [source]
            for one, other in (links[link] for link in path["links"]):
                nodes.append(other if one == nodes[-1] else one)
            yield path | {
                "source": source,
                "target": target,
                "hops": len(nodes) - 1,
                "nodes": nodes,
            }

    def table(self, name: Table = "links") -> pandas.DataFrame:
        """A part of the result as a pandas table. One that the result lacks has no rows.

        `routes` has a row for each path, and `flows` one for each flow of each scenario.
        """
        if name not in COLUMNS:
            raise ValueError(f"there is no table {name!r}; there are {', '.join(COLUMNS)}")
        rows = getattr(self, name, None) or []
        if name == "routes" and self.links is not None:
            rows = self._routes()
        elif name == "flows":
            scenarios = getattr(self, "scenarios", None) or []
            rows = ({"scenario": one["name"]} | flow for one in scenarios for flow in one["flows"])
        elif name == "short":
            ends = (
                zip(("source", "target"), self.demands[row["demand"]], strict=True) for row in rows
            )
            rows = [row | dict(pair) for row, pair in zip(rows, ends, strict=True)]
        elif name == "links" and self.problem.get("existing"):
            rows = (row | {"existing": row.get("existing", False)} for row in rows)
        return _optional.table(rows, COLUMNS[name])

    def verify(self) -> float:
        """Checks the design with no solver, and returns its cost, or else raises Error."""
        return self._saved.verify()

    def failures(
        self,
        *,
        risk_attribute: str | None = None,
        scenarios: Scenarios | None = None,
        time_limit: float | None = None,
        routing: Routing | None = None,
        metric: Literal["hops", "length"] | None = None,
        metric_attribute: str | None = None,
        length_attribute: str | None = None,
    ) -> Failures:
        """What each link, node and risk group takes down, worst first.

        The first two keywords add risk groups that the design was not made for. After `time_limit`
        seconds, or Ctrl-C, the answers that are not final are marked `unproven`. `routing` tests a
        capacitated design under another routing, and the last three keywords set ECMP's metric.
        """
        options = {
            "risk_attribute": risk_attribute,
            "scenarios": scenarios,
            "time_limit": time_limit,
            "routing": routing,
            "metric": metric,
            "metric_attribute": metric_attribute,
            "length_attribute": length_attribute,
        }
        words, files = self._call.asking("failures", options)
        report, text = _native.failures(([*words, self._name], files), self._name, self._text)
        return Failures(self._with_nodes(json.loads(report)), text)

    def draw(
        self,
        *,
        demand: str | tuple[Hashable, Hashable] | None = None,
        scenario: Hashable | None = None,
        title: str | None = None,
        cost_unit: str | None = None,
        traffic_unit: str | None = None,
        length_unit: str | None = None,
    ) -> Picture:
        """The design over its candidate links.

        `demand` is a demand's id or its two ends, and shows its paths. `scenario` is a node, the id
        of a link or the name of a scenario, and shows that failure. The units are written beside
        the figures.
        """
        name = self._demand(demand) if isinstance(demand, tuple) else demand
        failure = None if scenario is None else self._call.names.name(scenario)
        title = self._call.title() if title is None else title
        units = (cost_unit, traffic_unit, length_unit)
        return Picture(self._saved.draw(False, title, (name, failure), units, None))

    def draw_history(self) -> Picture:
        """The bound and the best cost over the time of the solve."""
        return Picture(self._saved.history(self._call.title()))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        cost_unit: str | None = None,
        traffic_unit: str | None = None,
        length_unit: str | None = None,
        time_limit: float | None = None,
    ) -> None:
        """Writes a file whose ending says what it is.

        `.json` is the result, as the command stores it. `.html` is a page with the map, the costs
        and the failures, and `.svg` the drawing. `.csv`, `.geojson`, `.graphml` and `.sol` hold the
        design. A page or a drawing shows the units, and `time_limit` is that of a page's failures.
        """
        ending = Path(path).suffix.lower().removeprefix(".")
        if ending in ("json", ""):
            contents = self._text
        elif ending in ("html", "htm", "svg"):
            title, units = self._call.title(), (cost_unit, traffic_unit, length_unit)
            contents = self._saved.draw(ending != "svg", title, (None, None), units, time_limit)
        else:
            contents = self._saved.convert(ending)
        self._call.write(path, contents)

    def __str__(self) -> str:
        """What the command prints."""
        cause = self.message if self.status == "infeasible" else None
        return "\n".join(filter(None, [self._summary.rstrip() or repr(self), cause]))

    def __repr__(self) -> str:
        cost = "" if self.objective is None else f" {self.objective:.15g}"
        gap = f", gap {self.gap:.2%}" if self.gap else ""
        cause = f": {self.message.splitlines()[0]}" if self.message and not cost else ""
        return f"<hopsnd.Result: {self.status}{cost}{gap}{cause}>"

    def _repr_svg_(self) -> str | None:
        return None if self.objective is None else self.draw().svg
