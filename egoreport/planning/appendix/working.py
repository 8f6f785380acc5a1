"""The steps from the inputs to the enrolment, for a reviewer to follow by hand."""

from dataclasses import astuple, dataclass, field

import numpy as np
from scipy.special import ndtri

from egoreport.planning.appendix import ingredients
from egoreport.planning.appendix.ingredients import EffectiveSize, Group, Reduction
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.planning.size.results import finite
from egoreport.statistics import distributions
from egoreport.statistics.contrasts import Covariance, Weights
from egoreport.statistics.covariance import arm_terms
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.power import PARTS, PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import group_variances
from egoreport.vocabulary import ROLES, Role, Test

# The entries (ττ, τδ, δδ).
Matrix = tuple[float, ...]


@dataclass(frozen=True)
class Part:
    """One z, t, χ² or F test at a single look. ``signal`` is its noncentrality.

    ``effect`` is as randomised, and measured from the null.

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

    ``solved`` has the target power at a single look whose level is ``alpha``. ``networks`` is its K
    times ``looks_factor`` and any inflation, and ``textbook`` is that at κ = 1.
    """

    outcome: OutcomePlan
    groups: tuple[Group, ...]
    reduction: Reduction
    icc: float
    index_correlation: float
    effective: EffectiveSize
    alpha: float
    solved: Trial
    looks_factor: float
    networks: float
    textbook: float | None

    @property
    def opposed(self) -> bool:
        """Whether the two effects are sought in opposite directions."""
        scenario = self.outcome.scenario
        return bool(scenario.direction("index") != scenario.direction("member"))

    @property
    def target_quantile(self) -> float:
        """The normal quantile at the target power."""
        return float(ndtri(self.outcome.scenario.power))


def work_through(outcome: OutcomePlan) -> Working:
    """Return the intermediate values for the main outcome, or for another."""
    scenario, test = outcome.scenario, outcome.study.design.primary
    analysis, left = PowerFunction.of(scenario), group_variances(scenario)
    networks, looks_factor = outcome.primary.formula_networks or 0.0, analysis.inflation(test)
    plain = scenario.vary(looks=None, alpha=analysis.alpha(test), inflation=1.0)
    has_kappa = scenario.has_ratio and test != "joint"
    return Working(
        outcome=outcome,
        groups=ingredients.groups(scenario),
        reduction=ingredients.reduction(scenario),
        icc=float(left.icc),
        index_correlation=float(left.correlation),
        effective=ingredients.effective_size(scenario),
        alpha=float(plain.alpha),
        solved=trial_at(test, plain, networks / looks_factor / float(scenario.inflation)),
        looks_factor=looks_factor,
        networks=networks,
        textbook=finite(analysis.textbook().networks(test)) if has_kappa else None,
    )


def trial_at(test: Test, scenario: Scenario, networks: float) -> Trial:
    """Return a test's values at a real number of networks."""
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
    hypothesis = Hypothesis.of(test, scenario)
    weights = hypothesis.weights
    return Part(
        test,
        float(signal),
        float(distributions.critical_value(scenario.alpha, scenario.sides, freedom)),
        finite(freedom),
        power,
        effect=float(hypothesis.estimand - hypothesis.null),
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
