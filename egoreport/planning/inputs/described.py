"""A study's planned values as plain numbers, for those who print them."""

import math
from dataclasses import dataclass
from typing import Literal

from egoreport.planning.inputs.scenarios import outcomes_of
from egoreport.statistics import adjustments, sizes, variances
from egoreport.statistics.power import effect
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role


@dataclass(frozen=True)
class Sizes:
    """The enrolled network sizes. A "mix" is of the two whole numbers nearest to the mean."""

    kind: Literal["equal", "mix", "counts", "mean_and_sd"]
    mean: float
    sd: float
    smallest: int
    largest: int
    shares: tuple[float, ...]


@dataclass(frozen=True)
class RoleInputs:
    """One measured role's outcome, and the effect on it.

    The effect is ``written`` on ``scale``. ``effect`` is on the scale of the ``analysis``, whose
    ``ratio`` it is the log of if that is not None. ``difference`` is ``treated`` less ``control``,
    which are means, risks or rates. Pairs are (control, intervention), for one observation.
    ``stated`` has the numbers that define the type, and ``values`` those with others derived.
    """

    type: str
    name: str | None
    unit: str | None
    time_unit: str
    scale: str
    analysis: str
    written: float
    effect: float
    ratio: float | None
    difference: float
    standardised: float
    control: float
    treated: float
    is_share: bool
    stated: dict[str, float]
    values: dict[str, float]
    spreads: tuple[float, float]
    events: tuple[float, float] | None


@dataclass(frozen=True)
class Inputs:
    """The planned values. Effects are on the scale of the analysis, and 0 if not measured.

    The variances are spreads under control. ``risks`` is (control, index, member) where both roles
    have one control risk. ``visit_factor`` is what visits and a baseline leave of a spread, and the
    adjusted correlations are after those and covariates. ``icc`` is None where none is used.
    """

    roles: dict[Role, RoleInputs]
    individual: float
    spillover: float
    overall: float | None
    variance: float
    index_variance: float
    sd: float
    icc: float | None
    adjusted_icc: float
    index_correlation: float
    adjusted_correlation: float
    visit_factor: float
    standardised: tuple[float, float]
    risks: tuple[float, ...] | None
    sizes: Sizes
    alpha_per_test: float
    has_loss: bool
    has_covariates: bool
    has_visits: bool
    has_ratio: bool
    has_one_outcome: bool


def describe(study: Study, scenario: Scenario) -> Inputs:
    """Return the planned values."""
    roles = {role: _role(study, scenario, role) for role in study.roles}
    index, member = roles.get("index"), roles.get("member")
    risks = None
    if index and member and study.has_one_outcome and member.is_share:
        risks = (member.control, index.treated, member.treated)
    left, variance = variances.group_variances(scenario), float(scenario.member.link_variance(0.0))
    return Inputs(
        roles,
        float(scenario.individual),
        float(scenario.spillover),
        overall=float(effect("overall", scenario)) if "overall" in study.tests else None,
        variance=variance,
        index_variance=float(scenario.index.link_variance(0.0)),
        sd=math.sqrt(variance),
        icc=study.outcome.icc if study.gives("outcome.icc") else None,
        adjusted_icc=float(left.icc),
        index_correlation=float(variances.index_correlation(scenario)),
        adjusted_correlation=float(left.correlation),
        visit_factor=float(adjustments.for_visits(scenario).variance),
        standardised=(index.standardised if index else 0, member.standardised if member else 0),
        risks=risks if index and member and index.control == member.control else None,
        sizes=_sizes(study, scenario),
        alpha_per_test=study.alpha_per_test,
        has_loss=bool(scenario.network_loss + scenario.index_loss + scenario.member_loss),
        has_covariates=bool(scenario.r2_between + scenario.r2_within),
        has_visits=study.gives("visits"),
        has_ratio=scenario.has_ratio,
        has_one_outcome=study.has_one_outcome,
    )


def _role(study: Study, scenario: Scenario, role: Role) -> RoleInputs:
    typed, family = outcomes_of(study)[role], scenario.family(role)
    assert isinstance(family, type(typed))
    table, scale, size = study.measure_of(role), study.scale_of(role), scenario.effect_on(role)
    written = getattr(study.effects, EFFECT_ON[role])
    words = study.outcome.given() | (study.index_outcome.given() if role == "index" else {})
    control, treated = family.events(0.0), family.events(size)
    return RoleInputs(
        type=family.name,
        name=table.name,
        unit=table.unit,
        time_unit=words.get("time_unit", dict(table)["time_unit"]),
        scale=scale.name,
        analysis=family.analysis,
        written=written,
        effect=float(size),
        ratio=math.exp(size) if family.link.is_ratio else None,
        difference=float(scale.shift(typed, written)),
        standardised=float(size) / math.sqrt(typed.link_variance(0.0)),
        control=float(family.control),
        treated=float(family.mean(size)),
        is_share=family.is_share,
        stated={name: float(v) for name, v in family.values().items()},
        values={name: float(v) for name, v in (family.values() | family.derived()).items()},
        spreads=(float(family.link_variance(0.0)), float(family.link_variance(size))),
        events=None if control is None or treated is None else (float(control), float(treated)),
    )


def _sizes(study: Study, scenario: Scenario) -> Sizes:
    shares = sizes.enrolled_shares(scenario)
    present = [size for size, share in enumerate(shares) if share]
    mean, sd = float(scenario.members), sizes.mean_and_sd(shares)[1]
    if len(present) == 1:
        return Sizes("equal", mean, sd, present[0], present[0], shares)
    if study.design.members_sd:
        return Sizes("mean_and_sd", mean, sd, 1, len(shares) - 1, shares)
    kind: Literal["counts", "mix"] = "counts" if study.design.member_counts else "mix"
    return Sizes(kind, mean, sd, present[0], present[-1], shares)
