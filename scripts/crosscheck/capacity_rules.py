"""Random requirements of the capacitated problem, and the options or the model file for them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from .network import Demand, Number, decimal

LINK_MODELS = ("UNDIRECTED", "UNDIRECTED", "DIRECTED", "BIDIRECTED")
CAPACITY_MODELS = ("EXPLICIT_LINK", "MODULAR_LINK", "LINEAR_LINK", "SINGLE_MODULAR")
ROUTING_MODELS = {"integer": "INTEGER", "single": "SINGLE_PATH"}
PROTECTION_MODELS = {"shared": "SHARED_PATH_PROTECTION", "1+1": "ONE_PLUS_ONE_PROTECTION"}
ROUTED = [
    *((routing, None) for routing in ("integer", "single", "ecmp", "ecmp")),
    *((routing, "shared") for routing in ("split", "integer", "single")),
    *[("single", "1+1")] * 3,
]


@dataclass(frozen=True)
class Rules:
    """Each is an option of `hopsnd capacity`, or an attribute of an SNDlib model."""

    has_model: bool
    links: str
    capacities: str
    fail_each_link: bool
    fail_each_node: bool
    routing_costs: bool
    setup_costs: bool
    utilisation: Number
    hops: int | None
    demand_hops: bool
    admissible_paths: bool
    routing: str = "split"
    protection: str | None = None
    node_disjoint: bool = False
    metric: str = "hops"

    @staticmethod
    def draw(rng: Random) -> "Rules":
        has_model, is_rich = rng.random() < 0.25, rng.random() < 0.5
        return Rules(
            has_model,
            links=rng.choice(LINK_MODELS),
            capacities=rng.choice(CAPACITY_MODELS[: 4 if has_model else 2]),
            fail_each_link=rng.random() < 0.2,
            fail_each_node=is_rich and rng.random() < 0.2,
            routing_costs=has_model or (is_rich and rng.random() < 0.4),
            setup_costs=not has_model or rng.random() < 0.5,
            utilisation=Fraction(rng.choice([2, 3, 4, 4, 4]), 4) if is_rich else 1,
            hops=rng.choice([None, None, None, 2, 3]) if is_rich else None,
            demand_hops=is_rich and rng.random() < 0.4,
            admissible_paths=has_model and rng.random() < 0.4,
        )

    def routed(self, rng: Random, metrics: list[str]) -> "Rules":
        """The same under a routing or a protection other than the default."""
        routing, protection = rng.choice(ROUTED)
        return replace(
            self,
            routing=routing,
            protection=protection,
            fail_each_link=protection == "shared" or (self.fail_each_link and not protection),
            node_disjoint=protection == "1+1" and rng.random() < 0.4,
            metric=rng.choice(metrics) if routing == "ecmp" else "hops",
        )

    @property
    def is_linear(self) -> bool:
        return self.capacities == "LINEAR_LINK"

    @property
    def takes_one(self) -> bool:
        return self.capacities == "EXPLICIT_LINK"

    def hop_limit(self, demand: Demand) -> int | None:
        limits = [self.hops, demand.hops if self.demand_hops else None]
        return min(filter(None, limits), default=None)

    def options(self) -> list[str]:
        flags = {
            "--directed": self.links == "DIRECTED",
            "--bidirected": self.links == "BIDIRECTED",
            "--modular": not self.takes_one,
            "--fail-each-link": self.fail_each_link,
            "--routing-costs": self.routing_costs,
            "--demand-hops": self.demand_hops,
            f"--routing={self.routing}": self.routing != "split",
            f"--protection={self.protection}": self.protection is not None,
        }
        if self.has_model:
            flags = {"--model=model.txt": True, "--routing=ecmp": self.routing == "ecmp"}
        flags["--node-disjoint"] = self.node_disjoint
        flags[f"--metric={self.metric}"] = self.metric != "hops"
        flags["--fail-each-node"] = self.fail_each_node
        flags[f"--max-utilisation={decimal(self.utilisation)}"] = self.utilisation != 1
        flags[f"--hops={self.hops}"] = self.hops is not None
        return [flag for flag, is_set in flags.items() if is_set]

    def features(self) -> list[str]:
        present = {
            "--model": self.has_model,
            "--max-utilisation": self.utilisation != 1,
            "--hops": self.hops is not None,
            "linear capacities": self.is_linear,
            "smallest module": self.capacities == "SINGLE_MODULAR",
            "admissible paths": self.admissible_paths,
            f"--routing {self.routing}": self.routing != "split",
            f"--protection {self.protection}": self.protection is not None,
            f"--metric {self.metric}": self.metric != "hops",
        }
        return [name for name, holds in present.items() if holds]

    def model(self) -> str:
        """SNDlib's native model file."""
        rerouting = (
            "UNRESTRICTED_FLOW_RECONFIGURATION" if self.fail_each_link else "NO_SURVIVABILITY"
        )
        attributes = {
            "NODE": "NO_NODE_HARDWARE",
            "LINK": self.links,
            "LINK_CAPACITY": f"{self.capacities}_CAPACITIES",
            "FIXED_CHARGE": "YES" if self.setup_costs else "NO",
            "DEMAND": "DIRECTED",
            "ROUTING": ROUTING_MODELS.get(self.routing, "CONTINUOUS"),
            "ADMISSIBLE_PATH": "EXPLICIT_LIST" if self.admissible_paths else "ALL_PATHS",
            "HOP_LIMIT": "INDIVIDUAL_HOP_LIMITS" if self.demand_hops else "IGNORE_HOP_LIMITS",
            "SURVIVABILITY": PROTECTION_MODELS.get(self.protection or "", rerouting),
            "OBJECTIVE": "MINIMIZE_TOTAL_COST",
        }
        lines = [f"{name}_MODEL = {value}" for name, value in attributes.items()]
        return "\n".join(["?SNDlib native format; type: model; version: 1.0", *lines, ""])
