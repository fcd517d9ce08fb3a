"""The problem of docs/capacity.md, with a flow on each path in each scenario."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from random import Random

from .capacity_rules import Rules
from .costs import Draw
from .model import Model
from .network import Demand, Link, Network, Number, Path, arcs, decimal, paths
from .problem import Instance, Method, Result, require

INEQUALITIES = "|||--inequalities none|" + "|".join(
    f"--inequalities {names}" for names in ("I1", "I2", "I3", "I4", "I2,I4", "I1,I2,I3,I4")
)
ADDITIONS = [
    "lagrange",
    "dives",
    "compact",
    "redundancy",
    "flow-cuts",
    "routes",
    "topology",
    "capacities",
]
WITHOUT = "|" * 12 + "|".join(
    f"--without {','.join(names)}"
    for size in (1, len(ADDITIONS) - 1)
    for names in combinations(ADDITIONS, size)
)
DECOMPOSED = (
    INEQUALITIES,
    "|--subproblem arc|--subproblem path",
    "||--start-scenario min-cut|--start-scenario first",
)

# The share by which a demand misses a whole number, in the file and for HiGHS. A design carries
# the demands if it meets all metric inequalities. These have small whole weights on so few nodes,
# and without the misses each is tight or off by at least 1/4. So only the sign of a miss matters,
# and HiGHS can be given one that it sees.
MISS, VISIBLE_MISS = Fraction(1, 10**6), Fraction(1, 10**3)
# The LP that tests a design has the true demands, times this to lift a miss over its tolerance.
MAGNIFIED = 1000
# The share to which costs are compared where they depend on continuous amounts.
CONTINUOUS = Fraction(1, 10**6)

# Paths, each with the variable and the factor that give its flow.
Flows = list[tuple[Path, tuple[int, Number]]]


@dataclass
class Scenario:
    keep: Number
    links: list[str] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)

    def share(self, part: Link | Demand) -> Number:
        hit = part.name in self.links or part.source in self.nodes or part.target in self.nodes
        return self.keep if hit else 1


class Capacity(Instance):
    METHODS: tuple[Method, ...] = (
        Method("capacity", (WITHOUT,)),
        Method("capacity --bounding lp", DECOMPOSED),
        Method("capacity --bounding lagrange", DECOMPOSED),
        Method("capacity --bounding flow", DECOMPOSED),
        Method("capacity --plain", (*DECOMPOSED, "||--bounding lp|--bounding lagrange")),
        Method("capacity --method cp", DECOMPOSED),
        Method("capacity --method cp --plain", DECOMPOSED),
        Method("capacity --method compact", (INEQUALITIES, "|--plain")),
    )

    def __init__(self, rng: Random, cost: Draw, rules: Rules | None = None) -> None:
        is_free = rules is None
        self.rules = rules = rules or Rules.draw(rng)
        self.options = rules.options()
        self.tolerance = CONTINUOUS * rules.routing_costs
        nodes = rng.randint(3, 6 if is_free else 5)
        self.network = network = Network(rng, nodes, rng.randint(nodes, nodes + 3))
        network.add_demands(rng, network.nodes, 4)
        network.add_routing_units(rng)
        near_fit = rng.random() < 0.4 and not rules.routing_costs and rules.utilisation == 1
        near_fit &= is_free
        self._draw_links(rng, cost, [1, 2, 3, 4, 8] if near_fit else [2, 3, 4, 5, 8, 10, 16, 40])
        self.misses: dict[Demand, int] = {}
        signs = rng.choice([[1], [1], [-1], [-1, 0, 1]]) if near_fit else [0]
        for demand in network.demands:
            values: list[Number] = [0, 1, 1, 2, 2, 3, 4, 5, 8, Fraction(5, 2), Fraction(7, 10)]
            whole = rng.choice([1, 1, 2] if near_fit else values)
            self.misses[demand] = rng.choice(signs)
            demand.traffic = whole * (1 + self.misses[demand] * MISS)
        self._draw_paths(rng)
        # A routing cost is for one unit, and must have few digits in the file.
        units: list[Number] = [
            1,
            1,
            1,
            125 if rules.routing_costs else 155,
            10**6,
            Fraction(1, 1000),
        ]
        self.unit = rng.choice([1, 10**6] if near_fit else units)
        if rules.routing == "integer":
            self.unit = 1
        self.files = {"network.txt": network.native(self.unit)}
        if rules.has_model:
            self.files["model.txt"] = rules.model()

        self.scenarios = [Scenario(1)]
        self.failure_costs: dict[Link, Fraction] = {}
        if rng.random() < 0.45:
            self._draw_scenarios(rng, cost, 4 if near_fit else rng.choice([4, 10]))
        if rules.fail_each_link:
            self.scenarios += [Scenario(0, [link.name]) for link in network.links]
        if rules.fail_each_node:
            self.scenarios += [Scenario(0, nodes=[node]) for node in network.nodes]
        self._tested: dict[tuple[Number, ...], bool] = {}

    def _draw_links(self, rng: Random, cost: Draw, capacities: list[int]) -> None:
        sizes = rng.sample(capacities, rng.randint(1, 3))
        own_sizes, setups, installed = (rng.random() < chance for chance in (0.3, 0.4, 0.3))
        mixes = rng.random() < 0.1
        for link in self.network.links:
            if own_sizes:
                sizes = rng.sample(capacities, rng.choice([0, 1, 1, 2, 2, 3]))
            # Mostly a larger module costs more, but not always.
            prices = [cost() for _ in sizes]
            sizes.sort()
            link.modules = list(
                zip(sizes, sorted(prices) if rng.random() < 0.8 else prices, strict=True)
            )
            if mixes:
                # A list that is the multiples of its first module, as SNDlib has them.
                first = link.modules[:1]
                link.modules = [
                    (n * size, n * (price if price < 10**11 else price // 6))
                    for size, price in first
                    for n in range(1, 7)
                ]
            link.setup_cost = cost() if setups and rng.random() < 0.7 else 0
            link.installed = rng.choice([0, 0, *capacities[:3]]) if installed else 0
            link.installed_cost = cost() if link.installed else 0
            if self.rules.routing_costs and rng.random() < 0.7:
                link.routing_cost = Fraction(cost(), rng.choice([4, 10, 100]))

    def _draw_paths(self, rng: Random) -> None:
        """Hop limits and lists of paths, which count only if the rules say so."""
        for demand in self.network.demands:
            if self.rules.demand_hops or self.rules.has_model:
                demand.hops = rng.choice([None, 2, 2, 3, 3])
            if self.rules.has_model:
                every = paths(arcs(self.network.links, self.rules.links == "DIRECTED"), demand)
                listed = rng.sample(every, min(len(every), rng.choice([0, 2, 4])))
                demand.admissible = [[arc.link.name for arc in path] for path in listed]

    def _draw_scenarios(self, rng: Random, cost: Draw, parts: int) -> None:
        names, lines = [link.name for link in self.network.links], []
        for _ in range(rng.randint(1, 3)):
            scenario = Scenario(Fraction(rng.choice([0, rng.randint(1, parts)]), parts))
            if rng.random() < 0.4:
                scenario.nodes = rng.sample(self.network.nodes, rng.choice([1, 1, 2]))
            if not scenario.nodes or rng.random() < 0.3:
                scenario.links = rng.sample(names, rng.choice([1, 1, 2, 3]))
            self.scenarios.append(scenario)
            lines += ["[[scenario]]", f"keep = {decimal(scenario.keep)}"]
            for key, value in (("links", scenario.links), ("nodes", scenario.nodes)):
                lines += [f"{key} = {json.dumps(value)}"] if value else []
        if rng.random() < 0.3:
            self.failure_costs = {link: cost() for link in rng.sample(self.network.links, 2)}
            lines.append("[failure_cost]")
            lines += [f"{link.name} = {decimal(c)}" for link, c in self.failure_costs.items()]
        self.files["scenarios.toml"] = "\n".join([*lines, ""])
        self.options.append("--scenarios=scenarios.toml")

    def features(self) -> list[str]:
        # With unlike misses, a cut's traffic can be off by much less than one part in a million.
        alike = len(set(self.misses.values())) == 1
        present = {
            "near fit": any(self.misses.values()) and alike,
            "near fit, unlike misses": not alike,
            "scenarios": "scenarios.toml" in self.files,
            "setup costs": any(map(self._fixed_cost, self.network.links)),
        }
        held = [name for name, holds in present.items() if holds]
        return super().features() + self.rules.features() + held

    def _fixed_cost(self, link: Link) -> Number:
        """What a link costs once it has a module."""
        is_due = self.rules.setup_costs and not (self.rules.has_model and link.installed)
        return link.setup_cost * is_due + self.failure_costs.get(link, 0)

    def _standing_cost(self) -> Number:
        """What SNDlib charges for the links that have installed capacity."""
        links = [link for link in self.network.links if link.installed and self.rules.has_model]
        return sum(link.installed_cost + link.setup_cost * self.rules.setup_costs for link in links)

    def _modules(self, link: Link) -> list[tuple[Number, Number]]:
        return link.modules[: 1 if self.rules.capacities == "SINGLE_MODULAR" else None]

    def _paths(self, demand: Demand) -> list[Path]:
        usable = arcs(self.network.links, self.rules.links == "DIRECTED")
        short = paths(usable, demand, self.rules.hop_limit(demand))
        if self.rules.admissible_paths and demand.admissible:
            return [path for path in short if [arc.link.name for arc in path] in demand.admissible]
        return short

    def _channel(self, link: Link, tail: str) -> tuple[Link, bool]:
        """What has a capacity of its own."""
        return link, self.rules.links == "BIDIRECTED" and tail == link.source

    def _flows(self, model: Model, demand: Demand, amount: Number) -> list[Flows]:
        """Adds a demand's variables and rows. Returns its flows in each scenario."""
        ways, all_flows = self._paths(demand), []
        for scenario in self.scenarios:
            usable = [path for path in ways if all(scenario.share(arc.link) for arc in path)]
            flows: Flows = [(path, (model.variable(), 1)) for path in usable]
            model.equal([term for _, term in flows], amount * scenario.share(demand))
            all_flows.append(flows)
        return all_flows

    def _route(
        self,
        model: Model,
        traffic: dict[Demand, Number],
        standing: dict[Link, Number],
        added: dict[Link, list[tuple[int, Number]]],
    ) -> None:
        """Makes the traffic fit on the standing capacity plus the terms of the added one."""
        peaks = {link: model.variable(link.routing_cost) for link in self.network.links}
        flows = [self._flows(model, demand, amount) for demand, amount in traffic.items()]
        for at, scenario in enumerate(self.scenarios):
            loads = defaultdict(list)
            for path, term in (flow for of_demand in flows for flow in of_demand[at]):
                for arc in path:
                    loads[self._channel(arc.link, arc.tail)].append(term)
            for (link, _), load in loads.items():
                model.at_most([*load, (peaks[link], -1)], 0)
                share = scenario.share(link) * self.rules.utilisation
                room = [(count, -share * size) for count, size in added.get(link, [])]
                model.at_most([*load, *room], share * standing[link])

    def optimum(self) -> Fraction | None:
        traffic: dict[Demand, Number] = {
            demand: demand.traffic / (1 + sign * MISS) * (1 + sign * VISIBLE_MISS)
            for demand, sign in self.misses.items()
        }
        # A demand may be rounded up by a routing unit.
        rounding = sum(d.routing_unit for d in traffic) * (self.rules.routing == "integer")
        enough = Fraction(sum(traffic.values()) + rounding) / min(
            s.keep for s in self.scenarios if s.keep
        )
        enough, modular = enough / self.rules.utilisation, not self.rules.takes_one
        model, added = Model(), defaultdict(list)
        for link in self.network.links:
            opened = model.variable(self._fixed_cost(link), 1, whole=True)
            for size, cost in self._modules(link):
                most = math.ceil(enough / size) if modular else 1
                count = model.variable(cost, most, whole=not self.rules.is_linear)
                model.at_most([(count, 1), (opened, -most)], 0)
                added[link].append((count, size))
            if not modular:
                model.at_most([*((count, 1) for count, _ in added[link]), (opened, -1)], 0)
        self._route(model, traffic, {link: link.installed for link in self.network.links}, added)
        least = model.near_minimum() if self.tolerance else model.minimum()
        return None if least is None else least + self._standing_cost()

    def _routing_cost(self, result: Result) -> Fraction:
        peaks: dict[Link, float] = defaultdict(float)
        demands = {demand.name: demand for demand in self.network.demands}
        for scenario in result["scenarios"]:
            loads: dict[tuple[Link, bool], float] = defaultdict(float)
            for flow in scenario["flows"]:
                at = demands[flow["demand"]].source
                for link in map(self.network.link, flow["links"]):
                    loads[self._channel(link, at)] += flow["flow"] / self.unit
                    at = link.target if at == link.source else link.source
            for (link, _), load in loads.items():
                peaks[link] = max(peaks[link], load)
        return Fraction(sum(link.routing_cost * Fraction(peak) for link, peak in peaks.items()))

    def price(self, result: Result) -> Fraction:
        capacity = {link: link.installed for link in self.network.links}
        total = self._standing_cost() + self._routing_cost(result)
        for stated in result["links"]:
            link = self.network.link(stated["id"])
            offered = {(float(m[0] * self.unit), float(m[1])): m for m in self._modules(link)}
            for module in stated["modules"]:
                key = (module["capacity"], module["cost"])
                require(key in offered, f"{link.name} has no module {key}")
                copies = Fraction(module["count"])
                require(self.rules.is_linear or copies.denominator == 1, f"{copies} of a module")
                capacity[link] += offered[key][0] * copies * (1 + self.tolerance)
                total += offered[key][1] * copies
            count = sum(module["count"] for module in stated["modules"])
            require(count <= 1 or not self.rules.takes_one, f"{link.name} has {count} modules")
            total += self._fixed_cost(link) if count else 0
        require(self._fits(capacity, result), "the demands do not fit")
        return total

    def _fits(self, capacity: dict[Link, Number], result: Result) -> bool:
        design = tuple(capacity.values())
        if design not in self._tested:
            model = Model()
            traffic = {demand: demand.traffic * MAGNIFIED for demand in self.network.demands}
            self._route(model, traffic, {k: v * MAGNIFIED for k, v in capacity.items()}, {})
            self._tested[design] = model.is_feasible()
        return self._tested[design]
