"""What the cross-check needs of each problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from random import Random
from typing import Any

from .costs import Draw
from .network import Network

Result = dict[str, Any]

# A result's numbers are doubles, and some that are not whole are rounded to 12 digits.
ROUNDING = Fraction(1, 10**11)


class Wrong(Exception):
    """A fault in an answer: its kind, and the particulars."""

    def __init__(self, kind: str, detail: object = "") -> None:
        super().__init__(f"{kind}: {detail}" if detail else kind)
        self.kind = kind


def require(holds: object, rule: str) -> None:
    if not holds:
        raise Wrong("invalid design", rule)


class Promise(Enum):
    """The least that a run must give, if a design exists."""

    BOUND = 1
    DESIGN = 2
    PROOF = 3


@dataclass(frozen=True)
class Method:
    """A command with the options that name it, and options that it may also take.

    One of each entry's alternatives, separated by `|`, is drawn. An empty one is the default.
    """

    words: str
    extras: tuple[str, ...] = ()
    promise: Promise = Promise.PROOF
    #: SCIP parameters that it is never run with.
    spared: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question:
    """A command whose answer is no design, with all its options.

    `check` gets its exit code and its standard output, and raises `Wrong` if they are not right.
    """

    command: str
    options: list[str]
    check: Callable[[int, str], None]


class Instance(ABC):
    """A random instance. It knows the problem from the manual, and nothing of hopsnd's models."""

    METHODS: tuple[Method, ...]

    network: Network
    # The files by name; the network is network.txt.
    files: dict[str, str]
    # The options that define the problem.
    options: list[str]
    # Where costs depend on continuous amounts, the share by which HiGHS's and hopsnd's may differ.
    tolerance = Fraction()
    # False if some costs come from elsewhere, and may not be whole.
    has_drawn_costs = True

    @abstractmethod
    def __init__(self, rng: Random, cost: Draw) -> None: ...

    def features(self) -> list[str]:
        """What sets this instance apart, for the summary."""
        return self.network.features() + [option for option in self.options if "=" not in option]

    @abstractmethod
    def optimum(self) -> Fraction | None:
        """The exact least cost, or None if no design exists."""

    @abstractmethod
    def price(self, result: Result) -> Fraction:
        """The exact cost of a result's design. Raises `Wrong` if the design is not valid."""

    def questions(self, rng: Random, optimum: Fraction | None) -> Iterator[Question]:
        """What else to ask of this instance."""
        yield from ()


def some(rng: Random, chances: dict[str, float]) -> list[str]:
    """Each of the options, with its chance."""
    return [option for option, chance in chances.items() if rng.random() < chance]
