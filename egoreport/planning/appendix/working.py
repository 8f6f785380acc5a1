"""The steps from the inputs to the enrolment, for a reviewer to follow by hand."""

from dataclasses import astuple, dataclass, field

import numpy as np
from scipy.special import ndtri

from egoreport.planning.appendix import ingredients
from egoreport.planning.appendix.ingredients import EffectiveSize, Group, Reduction
from egoreport.planning.plan import Plan
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.planning.size.results import finite, whole
from egoreport.statistics import distributions
from egoreport.statistics.allocation import power_of_arms
from egoreport.statistics.contrasts import Covariance, Weights, contrast
from egoreport.statistics.covariance import arm_terms
from egoreport.statistics.power import PARTS, PowerFunction, effect, reaches
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import group_variances
from egoreport.vocabulary import ROLES, Role, Test

# The entries (ττ, τδ, δδ).
Matrix = tuple[float, ...]


@dataclass(frozen=True)
class Part:
    """One z, t, χ² or F test at a single look. ``signal`` is its noncentrality.

    ``by_arm`` splits the variance between the intervention and the control arm. ``gradient`` is the
    methods' b: for each role in the contrast, the statistic's slope in each arm's mean, times √V.
    """

    test: Test
    signal: float
    critical: float
    freedom: float | None
    power: float
    effect: float | None = None
    variance: float | None = None
    by_arm: tuple[float, ...] = ()
    gradient: dict[Role, tuple[float, ...]] = field(default_factory=dict)
    kappa: float = 1.0


@dataclass(frozen=True)
class Trial:
    """The primary test at a single look, with some number of networks and some allocation.

    ``by_arm`` splits Σ between the intervention and the control arm. ``correlation`` is that of the
    individual and the spillover statistic, each turned to its planned direction.
    """

    networks: float
    sigma: Matrix
    by_arm: tuple[Matrix, ...]
    correlation: float
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Working:
    """One outcome's primary calculation. Correlations and variances are after every adjustment.

    ``solved`` has the target power at a single look whose level is ``alpha``, and ``networks`` is
    its K times ``inflation``. ``textbook`` is that K at κ = 1. ``enrolled`` has the arms as
    enrolled, and ``drift`` is then the mean of z at the last look, if the looks inflate K. It comes
    from ``single_power``. ``variances`` are a control member's, a treated index's and an exposed
    member's.
    """

    outcome: OutcomePlan
    groups: tuple[Group, ...]
    reduction: Reduction
    icc: float
    index_correlation: float
    variances: tuple[float, ...]
    effective: EffectiveSize
    correlation: float
    squared_length: float
    alpha: float
    solved: Trial
    enrolled: Trial
    inflation: float
    single_power: float | None
    drift: float | None
    networks: float
    textbook: float | None
    arms: tuple[float, float]
    rounding_only: bool
    one_fewer_falls_short: bool

    @property
    def opposed(self) -> bool:
        """Whether the two effects have opposite signs."""
        return (self.outcome.inputs.individual < 0) != (self.outcome.inputs.spillover < 0)

    @property
    def target_quantile(self) -> float:
        """The normal quantile at the target power."""
        return float(ndtri(self.outcome.scenario.power))

    @property
    def sigma(self) -> Matrix:
        """Σ at the planned allocation."""
        return self.solved.sigma

    @property
    def parts(self) -> tuple[Part, ...]:
        """The primary test, or its two parts, where power equals the target."""
        return self.solved.parts


def work_through(plan: Plan, outcome: OutcomePlan | None = None) -> Working:
    """Return the intermediate values for the main outcome, or for another."""
    outcome, test = outcome or plan, plan.study.design.primary
    scenario, enrolment = outcome.scenario, plan.enrolment
    analysis, left = PowerFunction.of(scenario), group_variances(scenario)
    networks, share = outcome.primary.formula_networks or 0.0, float(scenario.allocation)
    inflation, arms = analysis.inflation(test), (share * networks, (1 - share) * networks)
    one_look = scenario.vary(looks=None, alpha=analysis.alpha(test))
    has_kappa = scenario.has_ratio and test != "joint"
    as_enrolled = PowerFunction.of(scenario.vary(allocation=enrolment.allocation))
    fewer = enrolment.intervention - 1, enrolment.control - 1
    return Working(
        outcome=outcome,
        groups=ingredients.groups(scenario),
        reduction=ingredients.reduction(scenario),
        icc=float(left.icc),
        index_correlation=float(left.correlation),
        variances=tuple(map(float, (left.control[1], *left.intervention))),
        effective=ingredients.effective_size(scenario),
        correlation=float(analysis.sigma.correlation),
        squared_length=float(analysis.signal("joint")) ** 2,
        alpha=float(one_look.alpha),
        solved=_trial(test, one_look, networks / inflation),
        enrolled=_trial(test, one_look.vary(allocation=enrolment.allocation), enrolment.compared),
        inflation=inflation,
        single_power=finite(as_enrolled.single_power(test, enrolment.compared))
        if inflation != 1
        else None,
        drift=float(as_enrolled.drift(test, enrolment.compared)) if inflation != 1 else None,
        networks=networks,
        textbook=finite(analysis.textbook().networks(test)) if has_kappa else None,
        arms=arms,
        rounding_only=tuple(map(whole, arms)) == (plan.needed.intervention, plan.needed.control),
        one_fewer_falls_short=not reaches(power_of_arms(test, scenario, *fewer), scenario.power),
    )


def _trial(test: Test, scenario: Scenario, networks: float) -> Trial:
    analysis, (treated, control) = PowerFunction.of(scenario), arm_terms(scenario)
    arms = treated.over(scenario.allocation), control.over(1 - scenario.allocation)
    tests = PARTS if test == "conjunctive" else (test,)
    return Trial(
        networks,
        _entries(analysis.sigma),
        tuple(map(_entries, arms)),
        float(analysis.aligned_correlation()),
        tuple(_part(part, analysis, arms, networks) for part in tests),
    )


def _part(
    test: Test, analysis: PowerFunction, arms: tuple[Covariance, ...], networks: float
) -> Part:
    scenario, freedom = analysis.scenario, analysis.degrees_of_freedom(test, networks)
    signal, power = np.sqrt(networks) * analysis.signal(test), float(analysis.power(test, networks))
    if test == "joint":
        critical = distributions.joint_critical_value(scenario.alpha, freedom)
        critical = critical if freedom is None else critical / 2
        return Part(test, float(signal**2), float(critical), finite(freedom), power)
    weights = contrast(test, scenario.members)
    return Part(
        test,
        float(signal),
        float(distributions.critical_value(scenario.alpha, scenario.sides, freedom)),
        finite(freedom),
        power,
        effect=float(effect(test, scenario)),
        variance=float(analysis.sigma.of_contrast(weights)),
        by_arm=tuple(float(arm.of_contrast(weights)) for arm in arms),
        gradient=_gradient(analysis, weights),
        kappa=float(analysis.kappa(test)),
    )


def _gradient(analysis: PowerFunction, weights: Weights) -> dict[Role, tuple[float, ...]]:
    if analysis.delta_method is None:
        return {}
    root = np.sqrt(analysis.sigma.of_contrast(weights))
    roles = zip(ROLES["both"], weights, *analysis.delta_method.gradient(weights), strict=True)
    return {role: (float(a * root), float(-b * root)) for role, weight, a, b in roles if weight}


def _entries(matrix: Covariance) -> Matrix:
    return tuple(map(float, astuple(matrix)))
