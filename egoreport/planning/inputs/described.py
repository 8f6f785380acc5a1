"""A study's planned values as plain numbers, for those who print them."""

import math
from dataclasses import dataclass
from typing import Literal

from egoreport.outcomes import SCALES, Outcome
from egoreport.planning.inputs.scenarios import outcomes_of
from egoreport.statistics import adjustments, sizes, variances
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.power import effect
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role


@dataclass(frozen=True)
class Sizes:
    """The numbers of members named, of whom the share ``recruited`` enrol.

    A "mix" is of the two whole numbers nearest to the mean.
    """

    kind: Literal["equal", "mix", "counts", "mean_and_sd"]
    mean: float
    sd: float
    smallest: int
    largest: int
    shares: tuple[float, ...]
    recruited: float

    @property
    def enrolled(self) -> float:
        """The mean number of members that a network enrols."""
        return self.mean * self.recruited

    @property
    def all_equal(self) -> bool:
        """Whether every network enrols the same number."""
        return self.kind == "equal" and self.recruited == 1


@dataclass(frozen=True)
class MarginInputs:
    """A margin as ``written``, and as an ``effect`` on the scale of the analysis.

    ``treated`` is the intervention group's mean, risk or rate at the margin. ``direction`` is the
    side of it, +1 or −1, on which the planned one lies.
    """

    written: float
    effect: float
    treated: float
    direction: int
    non_inferiority: bool


@dataclass(frozen=True)
class AsRandomised:
    """The arms' means, risks or rates once adherence and contamination have mixed them."""

    control: float
    treated: float
    effect: float
    ratio: float | None


@dataclass(frozen=True)
class RoleInputs:
    """One measured role's outcome, and the effect on it.

    The effect is ``written`` on ``scale``. ``effect`` is on the scale of the ``analysis``, whose
    ``ratio`` it is the log of if that is not None. ``difference`` is ``treated`` less ``control``,
    which are means, risks or rates. Pairs are (control, intervention), for one observation.
    ``stated`` has the numbers that define the type, and ``values`` those with others derived.
    All are under full adherence. ``in_sds`` says that the study gives no SD, so that its unit is
    the SD.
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
    margin: MarginInputs | None
    as_randomised: AsRandomised | None
    in_sds: bool
    outcome: Outcome

    def write(self, effect: float, scale: str | None = None) -> float:
        """Return an effect on the scale of the analysis as the study writes it, or on ``scale``."""
        return float(SCALES[scale or self.scale].written(self.outcome, effect))


@dataclass(frozen=True)
class Inputs:
    """The planned values. Effects are on the scale of the analysis, and 0 if not measured.

    The variances are spreads under control. ``risks`` is (control, index, member) where both roles
    have one control risk. ``visit_factor`` is what visits and a baseline leave of a spread, and the
    adjusted correlations are after those, covariates and adherence. ``icc`` is None where
    none is used.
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
        icc=float(scenario.icc) if study.knows_icc else None,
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
    figures = study.figures_of(role).keys()
    in_sds = not all(figures & set(group) for group in family.needs)
    stated = {} if in_sds else family.values()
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
        stated={name: float(v) for name, v in stated.items()},
        values={name: float(v) for name, v in (stated and stated | family.derived()).items()},
        spreads=(float(family.link_variance(0.0)), float(family.link_variance(size))),
        events=None if control is None or treated is None else (float(control), float(treated)),
        margin=_margin(study, scenario, role),
        as_randomised=_as_randomised(scenario, role) if study.gives("adherence") else None,
        in_sds=in_sds,
        outcome=typed,
    )


def _margin(study: Study, scenario: Scenario, role: Role) -> MarginInputs | None:
    tested = Hypothesis.of(EFFECT_ON[role], scenario)
    if not tested.has_margin:
        return None
    treated = float(scenario.family(role).mean(tested.null))
    sense = int(tested.direction), bool(tested.non_inferiority)
    return MarginInputs(study.margin_of(role), float(tested.null), treated, *sense)


def _as_randomised(scenario: Scenario, role: Role) -> AsRandomised:
    family, size = scenario.family(role), float(scenario.estimand(role))
    treated, control = (float(family.mean(effect)) for effect in scenario.arm_effects(role))
    return AsRandomised(control, treated, size, math.exp(size) if family.link.is_ratio else None)


def _sizes(study: Study, scenario: Scenario) -> Sizes:
    shares = sizes.enrolled_shares(scenario)
    present = [size for size, share in enumerate(shares) if share]
    mean, sd = float(scenario.members), sizes.mean_and_sd(shares)[1]
    rest = shares, float(scenario.member_recruitment)
    if len(present) == 1:
        return Sizes("equal", mean, sd, present[0], present[0], *rest)
    if study.design.members_sd:
        return Sizes("mean_and_sd", mean, sd, 1, len(shares) - 1, *rest)
    kind: Literal["counts", "mix"] = "counts" if study.design.member_counts else "mix"
    return Sizes(kind, mean, sd, present[0], present[-1], *rest)
