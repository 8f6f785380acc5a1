"""What a type of outcome declares, beyond its family: its keys, its scales and its limits."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np

from egoreport.fitting.roles import Fit
from egoreport.outcomes.scales import Scale
from egoreport.simulation.marginals import Marginal
from egoreport.simulation.population import Generator, Population
from egoreport.statistics.arrays import Array
from egoreport.statistics.family import Family
from egoreport.statistics.links import Link

# The values of a type's keys, by name. A number may be an array, and a span is a pair.
Given = Mapping[str, Any]
Needs = dict[tuple[str, ...], str]
Feature = Literal["visits", "baseline", "covariates"]


@dataclass(frozen=True)
class Key:
    """A key of [outcome]. A "span" is one number or [lowest, highest].

    ``keyword`` says that the array functions take it too, and as left out where it is ``idle``.
    A key that ``qualifies`` another, as a time does a risk, applies only beside it. A ``guess`` has
    a tipping point.
    """

    name: str
    title: str
    help: str
    limits: tuple[float, float] = (0, 0)
    kind: Literal["number", "span", "text"] = "number"
    default: Any = None
    keyword: bool = True
    idle: float | None = None
    qualifies: str | None = None
    guess: bool = True


def numbers(**values: Any) -> dict[str, Any]:
    """Return the values that are given as arrays, for a family's fields."""
    return {name: np.asarray(v, dtype=float) for name, v in values.items() if v is not None}


@dataclass(frozen=True, eq=False)
class Outcome(Family):
    """One role's outcome. ``analysis`` names what is estimated."""

    analysis: str

    name: ClassVar[str]
    keys: ClassVar[tuple[Key, ...]]
    # Each group of keys of which one is required, with an example of it.
    needs: ClassVar[Needs]
    # What the array functions take for a required key that is left out.
    assumed: ClassVar[dict[str, float]] = {}
    # The keys that [sensitivity] can sweep.
    axes: ClassVar[tuple[str, ...]]
    # How effects may be typed, and what may be estimated. The first of each is the default.
    scales: ClassVar[tuple[Scale, ...]]
    analyses: ClassVar[dict[str, Link]]
    features: ClassVar[frozenset[Feature]] = frozenset()
    # Whether its means are shares of people, which read best as percentages.
    is_share: ClassVar[bool] = False
    # What the information at an interim look is a share of.
    information: ClassVar[Literal["networks", "events"]] = "networks"

    @classmethod
    @abstractmethod
    def of(cls, given: Given, analysis: str, like: Self | None = None) -> Self:
        """Make the outcome from its keys. What they leave out is as in ``like``."""

    @classmethod
    def needs_on(cls, scales: Collection[Scale], *, in_units: bool) -> Needs:
        """Return ``needs`` for effects on these scales, and beside other figures ``in_units``."""
        return cls.needs

    @classmethod
    def stated_as_share(cls, given: Given) -> bool:
        """Whether the control figure among these keys is a share of people."""
        return cls.is_share

    def swept(self, changes: Given) -> Self:
        """Return the outcome at other values of its axes."""
        return self.of(changes, self.analysis, self)

    @classmethod
    def conflicts(cls, given: Given) -> Iterator[tuple[str, str]]:
        """Yield each key that cannot stand with the others, and why."""
        for first, *others in cls.needs:
            for other in others:
                if first in given and other in given:
                    yield other, f"says the same as {first}. Keep one of the two."

    @classmethod
    def analysed_as(cls, asked: str | None) -> str:
        """Return the analysis asked for if this type has it, or else the type's own."""
        return asked if asked and asked in cls.analyses else next(iter(cls.analyses))

    @property
    def link(self) -> Link:
        """The scale of the analysis."""
        return self.analyses[self.analysis]

    @abstractmethod
    def marginal(self, effect: float) -> Marginal:
        """Return the distribution from which a group that has this effect is drawn."""

    @abstractmethod
    def fit(self) -> Fit:
        """Return the method that analyses a simulated trial."""

    def generator(self, population: Population[Any]) -> Generator | None:
        """Return the type's own way to correlate outcomes; without one, a copula serves."""
        return None

    def values(self) -> dict[str, Array]:
        """Return the numbers that define the outcome, as a grid's columns name them."""
        return self.arrays()

    def derived(self) -> dict[str, Array]:
        """Return further numbers that describe the outcome under control."""
        return {}

    def refuse_shift(self, shift: float) -> str | None:
        """Return why the mean cannot change by this much, if it cannot."""
        return None

    def refuse_values(self) -> tuple[str, str] | None:
        """Return a key whose value is impossible beside the others, and why."""
        return None
