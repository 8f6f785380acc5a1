"""What a generator of outcomes is given, and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from egoreport.simulation.marginals import Observable, Observed
from egoreport.statistics.arrays import Array, Mask

M = TypeVar("M", bound=Observable)


@dataclass(frozen=True)
class Roles(Generic[M]):
    """The outcome's distribution in one arm. A role that is not measured has None."""

    index: M | None
    member: M | None


@dataclass(frozen=True)
class Population(Generic[M]):
    """The distributions in the intervention and the control arm, and the stated correlations.

    ``between`` and ``within`` are the shares of an outcome's variance that a covariate of the
    network and one of the person explain. ``largest`` is the most members that a network can have.
    Between two occasions, people keep the share ``cluster_autocorrelation`` of their correlation.
    A ``baseline_correlation`` of None is the same as that between visits.
    """

    arms: tuple[Roles[M], Roles[M]]
    icc: float
    index_correlation: float
    largest: int
    visits: int = 1
    visit_correlation: float = 0.0
    baseline: bool = False
    between: float = 0.0
    within: float = 0.0
    cluster_autocorrelation: float = 1.0
    baseline_correlation: float | None = None

    @property
    def occasions(self) -> int:
        """The times that a person is measured, the baseline included."""
        return self.visits + self.baseline

    @property
    def correlation_with_baseline(self) -> float:
        """The correlation of a person's baseline with each of their visits."""
        given = self.baseline_correlation
        return self.visit_correlation if given is None else given

    @property
    def fades(self) -> bool:
        """Whether any correlation depends on which occasions it is between."""
        own = self.baseline and self.correlation_with_baseline != self.visit_correlation
        return own or (self.occasions > 1 and self.cluster_autocorrelation != 1)

    @property
    def groups(self) -> list[M | None]:
        """The distributions of the treated index, the exposed member, then the controls'."""
        return [marginal for arm in self.arms for marginal in (arm.index, arm.member)]


@dataclass(frozen=True)
class Roster:
    """The people in a batch of trials. ``in_intervention`` has an entry for each network.

    It says which of the population's arms the network is drawn from.
    """

    network: NDArray[np.intp]
    is_index: Mask
    in_intervention: Mask

    @cached_property
    def group(self) -> NDArray[np.intp]:
        """Each person's group: treated index 0, exposed member 1, then the controls likewise."""
        return np.asarray((2 * ~self.in_intervention + 1)[self.network] - self.is_index)

    def each(self, population: Population[M], value: Callable[[M], float]) -> Array:
        """Return a property of each person's distribution."""
        values = [value(marginal) if marginal else np.nan for marginal in population.groups]
        return np.array(values)[self.group]


# Draws correlated normals as (occasion, person).
Normals = Callable[[Roster, np.random.Generator], Array]
# Draws the outcomes as (visit, person), and any covariates.
Generator = Callable[[Roster, np.random.Generator], tuple[Observed, tuple[Array, ...]]]
