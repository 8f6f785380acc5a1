"""The inputs of one calculation, or of many at once."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.boundaries import Looks
from egoreport.statistics.family import Family
from egoreport.vocabulary import EFFECT_ON, ROLES, Decider, Measured, Model, Role, Test, tests_of


def _usually(value: float) -> Callable[[], Array]:
    return lambda: np.asarray(value, dtype=float)


@dataclass(frozen=True, eq=False)
class Scenario:
    """One comparison of an intervention with control: arrays that broadcast, and their options.

    The effects are differences on the scale of the analysis, under full adherence, and 0 for a role
    that is not measured. A margin is on the same scale, and its direction, +1 or −1, is the side of
    it on which the plan puts the effect.

    ``members`` is the mean number named. The sizes are ``size_shares`` (the share of networks with
    0, 1, 2, ... members) if given, and otherwise a mix of the two nearest whole numbers. With
    ``real_members`` a fractional size goes straight into the formulas, as it does in the paper.

    ``index_correlation`` is an index's with a member; None means the ICC. ``visit_correlation`` is
    None in a trial of one measurement, and ``baseline_correlation`` is None where it is the same.
    ``uncorrelated`` takes people as independent, and leaves their variances as they are. ``arms``
    counts the whole trial's, and ``alpha`` is already divided among them.
    """

    index: Family
    member: Family
    individual: Array
    spillover: Array
    icc: Array
    members: Array
    allocation: Array = field(default_factory=_usually(0.5))
    alpha: Array = field(default_factory=_usually(0.05))
    power: Array = field(default_factory=_usually(0.8))
    network_loss: Array = field(default_factory=_usually(0))
    index_loss: Array = field(default_factory=_usually(0))
    member_loss: Array = field(default_factory=_usually(0))
    r2_between: Array = field(default_factory=_usually(0))
    r2_within: Array = field(default_factory=_usually(0))
    visits: Array = field(default_factory=_usually(1))
    missed_visits: Array = field(default_factory=_usually(0))
    cluster_autocorrelation: Array = field(default_factory=_usually(1))
    member_recruitment: Array = field(default_factory=_usually(1))
    index_recruitment: Array = field(default_factory=_usually(1))
    inflation: Array = field(default_factory=_usually(1))
    adherence: Array = field(default_factory=_usually(1))
    contamination: Array = field(default_factory=_usually(0))
    adherence_by: Decider = "network"
    individual_margin: Array | None = None
    spillover_margin: Array | None = None
    individual_direction: Array | None = None
    spillover_direction: Array | None = None
    index_correlation: Array | None = None
    visit_correlation: Array | None = None
    baseline_correlation: Array | None = None
    baseline: bool = False
    size_shares: tuple[float, ...] | None = None
    measured: Measured = "both"
    one_outcome: bool = True
    model: Model = "pooled"
    sides: int = 2
    small_sample: bool = False
    real_members: bool = False
    uncorrelated: bool = False
    arms: int = 2
    looks: Looks | None = None

    @classmethod
    def of(cls, member: Family, **inputs: Any) -> Self:
        """Make a scenario from numbers or lists, with the usual defaults."""
        return cls(**_as_arrays({"index": member, "member": member} | inputs))

    def vary(self, **changes: Any) -> Self:
        """Return a copy with some inputs changed."""
        return replace(self, **_as_arrays(changes))

    def with_members(self, members: Any) -> Self:
        """Return a copy with equal networks of the given size."""
        return self.vary(members=members, size_shares=None)

    def with_effects_times(self, factor: Any) -> Self:
        """Return a copy with each effect's distance from its null multiplied by ``factor``."""
        individual, spillover = (
            self.null(role) + (self.effect_on(role) - self.null(role)) * factor
            for role in ROLES["both"]
        )
        return self.vary(individual=individual, spillover=spillover)

    def family(self, role: Role) -> Family:
        """Return a role's outcome."""
        return self.index if role == "index" else self.member

    def effect_on(self, role: Role) -> Array:
        """Return the effect on a role."""
        return self.individual if role == "index" else self.spillover

    def arm_effects(self, role: Role) -> tuple[Array, Array]:
        """Return the effect on a role in the (intervention, control) arm, as randomised."""
        effect, family = self.effect_on(role), self.family(role)
        if not self.has_adherence:
            return effect, np.zeros(())
        return family.diluted(effect, self.adherence), family.diluted(effect, self.contamination)

    def estimand(self, role: Role) -> Array:
        """Return the difference between a role's arms: the intention-to-treat effect."""
        return np.asarray(np.subtract(*self.arm_effects(role)))

    def margin(self, role: Role) -> Array | None:
        """Return the margin of the effect on a role, if it has one."""
        return self.individual_margin if role == "index" else self.spillover_margin

    def null(self, role: Role) -> Array:
        """Return the effect on a role under the null hypothesis: its margin, or else none."""
        margin = self.margin(role)
        return np.zeros(()) if margin is None else margin

    def direction(self, role: Role) -> Array:
        """Return the side of its null, +1 or −1, on which the effect on a role is sought."""
        fixed = self.individual_direction if role == "index" else self.spillover_direction
        return np.where(self.effect_on(role) < 0, -1.0, 1.0) if fixed is None else fixed

    def roles_in(self, test: Test) -> tuple[Role, ...]:
        """Return the roles whose outcomes a test uses. Pooled, each is a control for the other."""
        own = tuple(role for role in self.roles if EFFECT_ON[role] == test)
        return own if own and self.model == "separate" else self.roles

    def lost(self, role: Role) -> Array:
        """Return the share of a role, in networks that are kept, who enrol and give no outcome."""
        loss = self.index_loss if role == "index" else self.member_loss
        if not self.missed_visits.any():
            return loss
        return np.asarray(1 - (1 - loss) * (1 - self.missed_visits**self.visits))

    def unobserved(self, role: Role) -> Array:
        """Return the share of a role, in networks that are kept, who are named and give none."""
        if role == "index" or not np.any(self.member_recruitment < 1):
            return self.lost(role)
        return np.asarray(1 - self.member_recruitment * (1 - self.lost(role)))

    def enrolled(self, role: Role) -> Array:
        """Return the mean number of a role that a network enrols."""
        return np.ones(()) if role == "index" else self.enrolled_members

    def analysed(self, role: Role) -> Array:
        """Return the mean number of a role who give an outcome, for each network enrolled."""
        return np.asarray((1 - self.network_loss) * (1 - self.lost(role)) * self.enrolled(role))

    @property
    def enrolled_members(self) -> Array:
        """The mean number of members who enrol, of those that an index names."""
        return np.asarray(self.members * self.member_recruitment)

    @property
    def roles(self) -> tuple[Role, ...]:
        """The roles that are measured."""
        return ROLES[self.measured]

    @property
    def tests(self) -> tuple[Test, ...]:
        """The tests that the design has."""
        return tests_of(
            self.measured,
            one_outcome=self.one_outcome,
            monitored=bool(self.looks),
            margin=self.has_margin,
        )

    @property
    def has_margin(self) -> bool:
        """Whether an effect is tested against a margin."""
        return self.individual_margin is not None or self.spillover_margin is not None

    @cached_property
    def has_adherence(self) -> bool:
        """Whether an arm mixes people who get the intervention with people who do not."""
        return bool((self.adherence < 1).any() or self.contamination.any())

    @property
    def has_ratio(self) -> bool:
        """Whether an effect is analysed as a ratio."""
        return any(self.family(role).link.is_ratio for role in self.roles)

    @property
    def variance_follows_effect(self) -> bool:
        """Whether Σ depends on the effects."""
        by_type = any(self.family(role).variance_follows_mean for role in self.roles)
        return by_type or self.has_adherence

    @property
    def has_loss(self) -> Mask:
        """Whether anyone who is named gives no outcome."""
        losses = self.network_loss + self.index_loss + self.member_loss + self.missed_visits
        return (losses > 0) | (self.member_recruitment < 1)

    @property
    def enrolled_per_compared(self) -> Array:
        """The networks in all arms for each network in this comparison."""
        return np.asarray(1 + (self.arms - 2) * self.allocation)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the inputs broadcast."""
        groups = self._arrays(), self.index.arrays(), self.member.arrays()
        return np.broadcast_shapes(*(array.shape for each in groups for array in each.values()))

    def take(self, shape: tuple[int, ...], positions: Any) -> Self:
        """Return the scenarios at ``positions`` of ``shape``, flattened. Scalars stay scalars."""

        def pick(array: Array) -> Any:
            return np.broadcast_to(array, shape).flat[positions] if array.ndim else array

        picked = {name: pick(array) for name, array in self._arrays().items()}
        return self.vary(**picked, index=self.index.mapped(pick), member=self.member.mapped(pick))

    def _arrays(self) -> dict[str, Array]:
        return {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}


_NUMBERS = {
    name for name, kind in Scenario.__annotations__.items() if kind in (Array, Array | None)
}


def _as_arrays(inputs: dict[str, Any]) -> dict[str, Any]:
    return {
        name: np.asarray(value, dtype=float) if name in _NUMBERS and value is not None else value
        for name, value in inputs.items()
    }
