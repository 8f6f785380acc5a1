"""The final analysis of one comparison: its models, and the hypotheses that they test."""

from dataclasses import dataclass, replace
from typing import Literal

from scipy.special import ndtr

from egoreport.errors import InputError
from egoreport.fitting import gee
from egoreport.fitting.continuous import MixedModel
from egoreport.fitting.cox import Cox
from egoreport.fitting.roles import Fit
from egoreport.planning.checks.simulated_trial import analysis_of
from egoreport.planning.plan import Plan
from egoreport.simulation.analysis import Analysis
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.vocabulary import EFFECT_ON, Role, Test


@dataclass(frozen=True)
class Model:
    """One fit, to the people of one role or of both. ``function`` and ``family`` are R's names.

    It is ``clustered`` if a network can have more than one person in it.
    """

    roles: tuple[Role, ...]
    function: Literal["lm", "lmer", "geeglm", "coxph"]
    clustered: bool
    family: Literal["binomial", "poisson"] | None = None
    link: str = "identity"

    @property
    def has_sandwich(self) -> bool:
        """Whether its standard errors come from each network's influence on the estimates."""
        return self.function in ("geeglm", "coxph")


@dataclass(frozen=True)
class Effect:
    """An effect that is reported, on the scale of the ``analysis``, such as "risk_ratio"."""

    test: Test
    analysis: str
    is_ratio: bool
    is_share: bool
    hypothesis: Hypothesis


@dataclass(frozen=True)
class Protocol:
    """``analysis`` is egoreport's own form of it, at the last look's nominal ``alpha``."""

    plan: Plan
    analysis: Analysis
    models: tuple[Model, ...]
    effects: tuple[Effect, ...]
    alpha: float

    @classmethod
    def of(cls, plan: Plan) -> "Protocol":
        """Return the analysis of a plan's main outcome."""
        study, scenario = plan.study, plan.scenario
        analysis = replace(analysis_of(scenario, plan.interim), looks=())
        fits = {"index": analysis.index, "member": analysis.member}
        apart = [(role,) for role in study.roles]
        together = [study.roles] if analysis.model == "pooled" else apart
        shown = {EFFECT_ON[role]: role for role in study.roles}
        if study.design.primary == "overall":
            shown["overall"] = "member"
        alpha = study.alpha_per_test
        if plan.interim:
            alpha = study.design.sides * float(ndtr(-plan.interim.critical_values[-1]))
        return cls(
            plan,
            analysis,
            tuple(_model(plan, roles, fits[roles[0]]) for roles in together),
            tuple(
                _effect(plan, test, role, analysis.hypotheses[test]) for test, role in shown.items()
            ),
            alpha,
        )

    @property
    def confidence(self) -> float:
        """The level of the two-sided intervals whose ends are at the tests' critical value."""
        return 1 - 2 * self.alpha / self.plan.study.design.sides


def _model(plan: Plan, roles: tuple[Role, ...], fit: Fit | None) -> Model:
    clustered = len(roles) > 1 or (roles == ("member",) and plan.inputs.sizes.largest > 1)
    if isinstance(fit, MixedModel):
        return Model(roles, "lmer" if clustered else "lm", clustered)
    if isinstance(fit, Cox):
        return Model(roles, "coxph", clustered)
    if isinstance(fit, gee.Gee) and fit.variance is gee.binomial:
        return Model(roles, "geeglm", clustered, "binomial", fit.link.name)
    if isinstance(fit, gee.Gee) and fit.variance is gee.negative_binomial:
        return Model(roles, "geeglm", clustered, "poisson", fit.link.name)
    kind = plan.inputs.roles[roles[0]].type
    raise InputError(f'There is no R script for an outcome of the type "{kind}".')


def _effect(plan: Plan, test: Test, role: Role, hypothesis: Hypothesis) -> Effect:
    inputs = plan.inputs.roles[role]
    return Effect(test, inputs.analysis, inputs.ratio is not None, inputs.is_share, hypothesis)
