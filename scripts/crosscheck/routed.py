"""The capacitated problem under the routings and protections of docs/routing.md."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from random import Random

from .capacity import Capacity, Flows, Scenario
from .capacity_rules import Rules
from .costs import Draw
from .model import Model
from .network import Demand, Link, Number, Path, arcs, paths
from .problem import Method, Result, require

# For each link, the capacity that it needs and its largest load.
Needs = dict[Link, tuple[Number, Number]]
# With no LP below the root and no help of ours, SCIP enumerates the routes, which takes too long.
NO_LPS = ("lp/solvefreq=0",)


class Routed(Capacity):
    METHODS: tuple[Method, ...] = (
        Method("capacity", ("|||--without lagrange|--without routes,capacities",)),
        Method("capacity --bounding lagrange"),
        Method("capacity --method cp", ("|--plain",), spared=NO_LPS),
        Method("capacity --method compact", ("|--plain",), spared=NO_LPS),
    )

    def __init__(self, rng: Random, cost: Draw) -> None:
        rules = Rules.draw(rng).routed(rng, ["hops", "hops", "length"])
        super().__init__(rng, cost, rules)
        # ECMP has no compact model for lists of paths, and an inexact one for lengths.
        if rules.routing == "ecmp" and (rules.admissible_paths or rules.metric == "length"):
            self.METHODS = self.METHODS[:-1]
        self.risks: list[Scenario] = []
        if rules.protection == "1+1":
            self.risks, self.scenarios = self.scenarios[1:], self.scenarios[:1]

    def _flows(self, model: Model, demand: Demand, amount: Number) -> list[Flows]:
        if not amount:
            return [[] for _ in self.scenarios]
        if self.rules.protection == "1+1":
            pairs = [(a + b, (model.variable(0, 1, True), amount)) for a, b in self._pairs(demand)]
            model.equal([(variable, 1) for _, (variable, _) in pairs], 1)
            return [pairs]
        all_flows = [self._grains(model, demand, amount, scenario) for scenario in self.scenarios]
        if self.rules.protection == "shared":
            for scenario, flows in zip(self.scenarios, all_flows, strict=True):
                after = dict(flows)
                for path, (variable, factor) in all_flows[0]:
                    if flows is not all_flows[0] and not _hits(scenario, path):
                        model.at_most([(variable, factor), (after[path][0], -after[path][1])], 0)
        return all_flows

    def _grains(self, model: Model, demand: Demand, amount: Number, scenario: Scenario) -> Flows:
        """A demand's flows in one scenario, whose variables count what may not be split."""
        share = scenario.share(demand)
        if self.rules.routing == "integer":
            grain = Fraction(demand.routing_unit * amount, demand.traffic)
            count: Number = math.ceil(share * amount / grain)
        else:
            grain, count = Fraction(share * amount), int(share > 0)
        is_whole = self.rules.routing != "split"
        usable = [p for p in self._paths(demand) if all(scenario.share(arc.link) for arc in p)]
        flows: Flows = [(path, (model.variable(0, count, is_whole), grain)) for path in usable]
        model.equal([(variable, 1) for _, (variable, _) in flows], count)
        return flows

    def _pairs(self, demand: Demand) -> Iterator[tuple[Path, Path]]:
        risks = [risk for risk in self.risks if risk.share(demand) == 1]
        for a, b in combinations(self._paths(demand), 2):
            meet = {arc.tail for arc in a[1:]} & {arc.tail for arc in b[1:]}
            if not (
                {arc.link for arc in a} & {arc.link for arc in b}
                or (self.rules.node_disjoint and meet)
                or any(_hits(risk, a) and _hits(risk, b) for risk in risks)
            ):
                yield a, b

    def _metric(self, link: Link) -> float:
        ends = [self.network.places[end] for end in (link.source, link.target)]
        return math.dist(*ends) if self.rules.metric == "length" else 1

    def _ecmp(self, up: Sequence[Link]) -> Needs | None:
        """What the links need if these are up, unless a demand then breaks a rule."""
        needs: Needs = dict.fromkeys(up, (0, 0))
        for scenario in self.scenarios:
            usable = arcs([e for e in up if scenario.share(e)], self.rules.links == "DIRECTED")
            loads: dict[tuple[Link, bool], Fraction] = defaultdict(Fraction)
            for demand in (d for d in self.network.demands if d.traffic * scenario.share(d)):
                every = paths(usable, demand)
                lengths = [sum(self._metric(arc.link) for arc in path) for path in every]
                shortest = [p for p, x in zip(every, lengths, strict=True) if x == min(lengths)]
                if not shortest or not set(shortest) <= set(self._paths(demand)):
                    return None
                for path in shortest:
                    flow = Fraction(demand.traffic * scenario.share(demand))
                    for hop in range(len(path)):
                        flow /= len({p[hop] for p in shortest if p[:hop] == path[:hop]})
                    for arc in path:
                        loads[self._channel(arc.link, arc.tail)] += flow
            for (link, _), load in loads.items():
                need = load / scenario.share(link) / self.rules.utilisation
                needs[link] = (max(needs[link][0], need), max(needs[link][1], load))
        return needs

    def _cheapest(self, link: Link, need: Number) -> Number | None:
        """What a link's modules cost for some capacity."""
        need, modules = need - link.installed, self._modules(link)
        if need <= 0:
            return 0
        if self.rules.is_linear:
            costs = [Fraction(cost * need, size) for size, cost in modules]
        elif self.rules.takes_one:
            costs = [Fraction(cost) for size, cost in modules if size >= need]
        else:
            # The modules are whole, so a table by capacity gives the cheapest mix.
            table = [Fraction()]
            for wanted in range(1, math.ceil(need) + 1) if modules else []:
                table.append(
                    min(cost + table[max(0, wanted - int(size))] for size, cost in modules)
                )
            costs = table[1:][-1:]
        return min(costs) + self._fixed_cost(link) if costs else None

    def optimum(self) -> Fraction | None:
        if self.rules.routing != "ecmp":
            return super().optimum()
        totals = []
        choices = [[[link]] + [[]] * (not link.installed) for link in self.network.links]
        for chosen in product(*choices):
            needs = self._ecmp([link for one in chosen for link in one])
            if needs is not None:
                costs = [self._cheapest(link, need) for link, (need, _) in needs.items()]
                routing = sum(link.routing_cost * peak for link, (_, peak) in needs.items())
                if None not in costs:
                    totals.append(Fraction(routing + sum(cost or 0 for cost in costs)))
        return min(totals) + self._standing_cost() if totals else None

    def _fits(self, capacity: dict[Link, Number], result: Result) -> bool:
        if self.rules.routing != "ecmp":
            return super()._fits(capacity, result)
        for stated in result["links"]:
            metric = self._metric(self.network.link(stated["id"]))
            require(math.isclose(stated["metric"], metric), f"{stated['id']} has another metric")
        needs = self._ecmp([link for link, amount in capacity.items() if amount])
        return needs is not None and all(need <= capacity[e] for e, (need, _) in needs.items())


def _hits(scenario: Scenario, path: Path) -> bool:
    return any(scenario.share(arc.link) < 1 for arc in path)
