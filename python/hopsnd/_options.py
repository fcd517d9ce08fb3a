"""The types of the keywords. scripts/python-keywords writes this file."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, TypedDict

from ._result import Result
from ._types import DataFrame, Graph, Hops, Path, Scenarios


class ReadOptions(TypedDict, total=False):
    demands: Path | DataFrame | Graph | Mapping[Any, Any] | Iterable[Any] | None
    all_pairs: bool
    root: Hashable | None
    terminals: Iterable[Hashable] | None
    nodes: Path | DataFrame | None
    candidates: int | Path | DataFrame | None
    where: str | Sequence[str] | Mapping[str, Any] | None
    module_capacity: float | None
    cost_attribute: str | None
    capacity_attribute: str | None
    link_columns: Sequence[str | int] | None
    demand_columns: Sequence[str | int] | None
    node_columns: Sequence[str | int] | None
    sheet: str | None
    demand_sheet: str | None
    node_sheet: str | None
    candidate_sheet: str | None
    name_attribute: str | None
    coordinates: Literal["planar", "geographic"] | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    merge_parallel: bool
    cost: str | None


class SearchOptions(ReadOptions, total=False):
    plain: bool
    time_limit: float | timedelta | None
    memory_limit: float | str | None
    gap: float | str | None
    seed: int | None
    threads: int | Literal["all"] | None
    scip_param: Mapping[str, Any] | Sequence[str] | None


class SolveOptions(SearchOptions, total=False):
    start: Result | Path | None
    output: Path | None


class RequirementOptions(SearchOptions, total=False):
    link_cost: Literal["file", "length", "unit"] | None
    ignore_demand_hops: bool
    node_disjoint: bool
    existing: bool
    best_effort: bool
    skip_zero_demands: bool
    max_length: float | None
    scenarios: Scenarios | None
    risk_attribute: str | None
    length_attribute: str | None
    paths_attribute: str | None
    without: Sequence[str] | None


class HopOptions(SolveOptions, RequirementOptions, total=False):
    paths: int | None
    hops: Hops | None


class BcOptions(HopOptions, total=False):
    depth: int | Literal["root", "all"] | None
    heur: bool


class CpOptions(HopOptions, total=False):
    lp_first: bool


class HeurOptions(HopOptions, total=False):
    depth: int | Literal["root", "all"] | None


class LayeredOptions(HopOptions, total=False):
    relax_flows: bool


class TradeoffOptions(RequirementOptions, total=False):
    paths: int | Iterable[int] | str | None
    hops: Hops | Iterable[Hops] | str | None


class CapacityOptions(SolveOptions, total=False):
    directed: bool
    modular: bool
    fail_each_link: bool
    bidirected: bool
    fail_each_node: bool
    routing_costs: bool
    max_utilisation: float | str | None
    hops: int | None
    demand_hops: bool
    routing: Literal["split", "integer", "single", "ecmp"] | None
    protection: Literal["shared", "1+1"] | None
    node_disjoint: bool
    metric: Literal["hops", "length", "tuned"] | None
    link_cost: Literal["file", "length", "unit"] | None
    scenarios: Scenarios | None
    model: Path | None
    risk_attribute: str | None
    length_attribute: str | None
    metric_attribute: str | None
    method: Literal["bc", "cp", "compact"] | None
    depth: int | Literal["root", "all"] | None
    subproblem: Literal["arc", "path"] | None
    bounding: Literal["lp", "lagrange", "flow"] | None
    start_scenario: Literal["min-cut", "first"] | None
    without: Sequence[str] | None
    inequalities: Sequence[str] | None
    max_utilization: float | str | None


class RelayOptions(SolveOptions, total=False):
    relays: Iterable[Hashable] | None
    hops: int | None
    router_cost: float | None
    port_cost: float | None
    port_rate: float | None
    max_ports: int | None
    per_scenario: bool
    method: Literal["compact", "benders", "nlp"] | None
    depth: int | Literal["root", "all"] | None


class VerifyOptions(ReadOptions, total=False):
    directed: bool
    modular: bool
    fail_each_link: bool
    bidirected: bool
    fail_each_node: bool
    routing_costs: bool
    max_utilisation: float | str | None
    hops: int | None
    demand_hops: bool
    routing: Literal["split", "integer", "single", "ecmp"] | None
    protection: Literal["shared", "1+1"] | None
    node_disjoint: bool
    metric: Literal["hops", "length", "tuned"] | None
    link_cost: Literal["file", "length", "unit"] | None
    scenarios: Scenarios | None
    model: Path | None
    risk_attribute: str | None
    length_attribute: str | None
    metric_attribute: str | None
    max_utilization: float | str | None
