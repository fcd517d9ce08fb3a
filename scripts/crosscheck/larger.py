"""Random problems of 9 to 40 nodes: too large for a reference, and large enough to branch."""

import json
import math
from abc import ABC, abstractmethod
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from .capacity import Capacity, Scenario
from .capacity_rules import Rules
from .disguise import Disguise
from .hop import Hop
from .network import Demand, Link, Network, decimal, table
from .problem import Method, some
from .relay import Relay
from .routed import Routed

# Costs that depend on continuous flows are proven to about this share; others are exact.
CONTINUOUS, EXACT = 1e-6, 1e-11


class Statement(NamedTuple):
    """A problem as hopsnd gets it. The network is network.txt."""

    files: dict[str, str]
    options: list[str]


class Larger(ABC):
    """A problem that can be stated in any disguise."""

    # The first is the default method.
    METHODS: tuple[Method, ...]

    network: Network
    tolerance = EXACT
    # What sets it apart, for the summary.
    features: list[str]

    @abstractmethod
    def __init__(self, rng: Random) -> None: ...

    @abstractmethod
    def state(self, disguise: Disguise) -> Statement: ...


def _network(
    rng: Random, most_nodes: int, most_demands: int, least_nodes: int = 9, chords: int = 1
) -> Network:
    """A ring and chords, with more small networks than large ones. Most chords are short."""
    nodes = round(least_nodes * (most_nodes / least_nodes) ** rng.random())
    network = Network(rng, nodes, 0, parallel=False)
    places = network.places
    ring = sorted(network.nodes, key=lambda n: math.atan2(places[n][0] - 250, places[n][1] - 250))
    pairs = list(zip(ring, ring[1:] + ring[:1], strict=True))
    reach = rng.choice([4, 6, nodes])
    for _ in range(chords * rng.randint(nodes, 2 * nodes)):
        node = rng.choice(ring)
        near = sorted(ring, key=lambda other: math.dist(places[node], places[other]))
        other = rng.choice(near[1 : reach + 1])
        if {node, other} not in map(set, pairs) or rng.random() < 0.05:
            pairs.append((node, other))
    network.links = [Link(f"L{index}", *pair) for index, pair in enumerate(pairs)]
    while len(network.demands) < 3:
        network.add_demands(rng, network.nodes, most_demands)
    return network


def _prices(rng: Random, network: Network) -> dict[Link, int]:
    """By length with some noise, at random, or nearly equal."""
    by_length, spread = rng.choice([(5, 60), (5, 60), (0, 500), (0, 10)])
    lengths = {e: math.dist(*(network.places[end] for end in e.ends)) for e in network.links}
    return {e: round(by_length * km) + 50 + rng.randint(0, spread) for e, km in lengths.items()}


class LargerHop(Larger):
    METHODS = Hop.METHODS

    def __init__(self, rng: Random) -> None:
        is_access = rng.random() < 0.25
        is_spanning = is_access and rng.random() < 0.2
        if is_access:
            # So many terminals at one root bring in the districts, and the bounds beside them.
            least, most = (200, 220) if is_spanning else (32, 110)
            network = _network(rng, most, 14, least_nodes=least, chords=rng.choice([1, 4, 8]))
            left_out = 0 if is_spanning else rng.randint(0, 1)
            root, *others = rng.sample(network.nodes, len(network.nodes) - left_out)
            network.demands = [Demand(f"D{n}", root, other) for n, other in enumerate(others)]
        else:
            network = _network(rng, 40, 14)
        self.network = network
        self.prices = _prices(rng, network)
        paths = rng.choice([1, 2, 2, 2, 3])
        hops = rng.choice([math.isqrt(2 * len(network.nodes)) + rng.randint(0, 4), "min", "none"])
        hops = "none" if is_spanning else hops
        chances = {
            "--node-disjoint": 0.25,
            "--best-effort": 0.9 if paths == 3 else 0.4,
            "--risk-attribute=srlg": 0.15,
            "--paths-attribute=k": 0.15,
            "--max-length=250": 0.15,
        }
        self.features = some(rng, chances)
        self.options = [f"--paths={paths}", f"--hops={hops}", *self.features]
        self.options += ["--length-attribute=ms"] * ("--max-length=250" in self.features)
        self.features += ["many terminals"] * is_access
        self.delays = {link: rng.randint(10, 60) for link in network.links}
        self.ducts = {link: rng.choice([link.source, "", "", ""]) for link in network.links}
        self.counts = {demand: rng.choice([1, 2, 2]) for demand in network.demands}

    def state(self, disguise: Disguise) -> Statement:
        links, demands = [], []
        for link in disguise.shuffled(self.network.links):
            other, cost = disguise.link(link), decimal(self.prices[link] * disguise.cost_factor)
            duct = self.ducts[link] and disguise.name(self.ducts[link])
            links.append([other.name, other.source, other.target, cost, self.delays[link], duct])
        for demand in disguise.shuffled(self.network.demands):
            turned = disguise.demand(demand)
            demands.append([turned.name, turned.source, turned.target, self.counts[demand]])
        files = {
            "network.txt": table("id,source,target,cost,ms,srlg", links),
            "demands.csv": table("id,source,target,k", demands),
        }
        return Statement(files, [*self.options, "--demands=demands.csv"])


class LargerCapacity(Larger):
    METHODS: tuple[Method, ...] = Capacity.METHODS

    def __init__(self, rng: Random, rules: Rules | None = None, most_nodes: int = 25) -> None:
        self.network = network = _network(rng, most_nodes, rng.choice([6, 6, 20]))
        rules = rules or Rules.draw(rng)
        hops = rules.hops and rules.hops + math.isqrt(2 * len(network.nodes))
        self.rules = rules = replace(rules, hops=hops, admissible_paths=False)
        if rules.routing_costs:
            self.tolerance = CONTINUOUS
        if rules.links == "DIRECTED":
            back = [Link(f"{e.name}b", e.target, e.source) for e in network.links]
            network.links += back[: len(network.nodes)]
        sizes = rng.choice([[155, 622, 2488], [100, 400], [500], [40, 100, 250, 1000]])
        has_setups, has_installed = rng.random() < 0.3, rng.random() < 0.2
        for link, price in _prices(rng, network).items():
            link.modules = [(size, round(price * (size / sizes[0]) ** 0.6)) for size in sizes]
            link.setup_cost = rng.randint(0, 2 * price) * has_setups
            link.installed = rng.choice([0, 0, sizes[0]]) * has_installed
            link.routing_cost = Fraction(rng.randint(0, price), 2000) * rules.routing_costs
        # A link with one module must still be able to carry most of the traffic.
        most = sizes[-1] * rng.choice([1, 1 if rules.takes_one else 3]) // len(network.demands)
        for demand in network.demands:
            demand.traffic = rng.randint(1, most)
            demand.hops = rng.choice([None, len(network.nodes) // 2])
        self.scenarios = []
        for _ in range(rng.choice([0, 0, 2, 4])):
            links = [link.name for link in rng.sample(network.links, rng.randint(1, 2))]
            nodes = rng.sample(network.nodes, rng.choice([0, 0, 1]))
            self.scenarios.append(Scenario(Fraction(rng.choice([0, 1, 2, 2]), 4), links, nodes))
        self.features = rules.features() + [o for o in rules.options() if "=" not in o]
        self.features += ["scenarios"] * bool(self.scenarios)

    def state(self, disguise: Disguise) -> Statement:
        links, is_ecmp = self.rules.links, self.rules.routing == "ecmp"
        network = disguise.network(links != "DIRECTED", links == "UNDIRECTED" and not is_ecmp)
        # Another unit of traffic would change what a whole one is.
        unit = 1 if self.rules.routing == "integer" else disguise.traffic_factor
        if self.rules.capacities == "SINGLE_MODULAR":
            for link in network.links:
                link.modules.sort()
        files = {"network.txt": network.native(unit)}
        files["model.txt"] = self.rules.model()
        files["scenarios.toml"] = "".join(
            f"[[scenario]]\nkeep = {decimal(scenario.keep)}\n"
            f"links = {json.dumps(disguise.names(scenario.links))}\n"
            f"nodes = {json.dumps(disguise.names(scenario.nodes))}\n"
            for scenario in disguise.shuffled(self.scenarios)
        )
        options = self.rules.options() + ["--scenarios=scenarios.toml"] * bool(self.scenarios)
        return Statement(files, options)


class LargerRouted(LargerCapacity):
    METHODS = Routed.METHODS[:-1]

    def __init__(self, rng: Random) -> None:
        super().__init__(rng, Rules.draw(rng).routed(rng, ["hops", "length", "tuned"]), 12)


class LargerRelay(Larger):
    METHODS = Relay.METHODS
    tolerance = CONTINUOUS

    def __init__(self, rng: Random) -> None:
        self.network = network = _network(rng, 14, 4)
        ends = {end for demand in network.demands for end in (demand.source, demand.target)}
        others = [node for node in network.nodes if node not in ends]
        self.relays = rng.sample(others, min(len(others), rng.randint(2, 4)))
        for link, price in _prices(rng, network).items():
            link.routing_cost = price // 20
            link.modules = [(rng.choice([40, 100, 100]), 0)]
        for demand in network.demands:
            demand.traffic = rng.randint(5, 30)
        self.hops, self.port_cost = rng.randint(4, 7), rng.choice([0, 20, 200])
        self.features = []

    def state(self, disguise: Disguise) -> Statement:
        network = disguise.network(turns_links=True, turns_demands=False)
        options = [
            f"--relays={','.join(disguise.names(self.relays))}",
            f"--hops={self.hops}",
            f"--port-cost={decimal(self.port_cost * disguise.cost_factor)}",
            f"--port-rate={decimal(10 * disguise.traffic_factor)}",
        ]
        return Statement({"network.txt": network.native(disguise.traffic_factor)}, options)
