"""The five tests: power at a number of networks, and the number that gives a power."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from egoreport.statistics import distributions, signals
from egoreport.statistics.arrays import Array
from egoreport.statistics.boundaries import Boundary, boundary
from egoreport.statistics.contrasts import Covariance
from egoreport.statistics.covariance import arm_terms, combine
from egoreport.statistics.degrees_of_freedom import DegreesOfFreedom, planned_df
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.kappa import DeltaMethod
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import find_root
from egoreport.statistics.validity import possible
from egoreport.vocabulary import ONE_EFFECT_TESTS, Test

# Rounding a root down by 1e-6 networks can cost this much power; it still counts as reaching.
POWER_TOLERANCE = 2e-7
PARTS: tuple[Test, Test] = ("individual", "spillover")


@dataclass(frozen=True)
class PowerFunction:
    """A scenario with its Σ and, where they apply, its degrees of freedom, κ and boundary.

    Networks are counted after the study's inflation, and Σ is before it.
    """

    scenario: Scenario
    sigma: Covariance
    df: DegreesOfFreedom | None
    delta_method: DeltaMethod | None
    boundary: Boundary | None

    @classmethod
    def of(cls, scenario: Scenario) -> "PowerFunction":
        """Work out what every test of the scenario needs."""
        arms, looks = arm_terms(scenario), scenario.looks
        tails = 1 if scenario.has_margin else scenario.sides
        return cls(
            scenario,
            combine(*arms, scenario.allocation),
            planned_df(scenario) if scenario.small_sample else None,
            DeltaMethod.of(scenario, arms) if scenario.has_ratio else None,
            boundary(looks, float(scenario.alpha) * tails / scenario.sides, tails)
            if looks
            else None,
        )

    def with_effects_times(self, factor: Any) -> "PowerFunction":
        """Scale both effects."""
        scenario = self.scenario.with_effects_times(factor)
        return (
            PowerFunction.of(scenario)
            if scenario.variance_follows_effect
            else replace(self, scenario=scenario)
        )

    def textbook(self) -> "PowerFunction":
        """Return the analysis with κ = 1."""
        return replace(self, delta_method=None)

    def signal(self, test: Test) -> Array:
        """Return the effect in standard errors at one network; the weaker one if conjunctive.

        It is measured from the null, and is negative for an effect on the wrong side of a margin.
        """
        scenario = self.scenario
        if test == "conjunctive":
            return np.asarray(np.minimum(*(self.signal(part) for part in PARTS)))
        if test == "joint":
            effects = scenario.estimand("index"), scenario.estimand("member")
            return np.sqrt(self.sigma.squared_length(*effects) / scenario.inflation)
        hypothesis = self._hypotheses[test]
        variance = self.sigma.of_contrast(hypothesis.weights) * scenario.inflation
        return np.asarray(hypothesis.distance / np.sqrt(variance))

    def tails(self, test: Test) -> int:
        """Return the tails that count. Beside a margin, a conjunctive test counts one corner."""
        return min(
            self._hypotheses[part].tails for part in (PARTS if test == "conjunctive" else (test,))
        )

    @cached_property
    def _hypotheses(self) -> dict[Test, Hypothesis]:
        return {test: Hypothesis.of(test, self.scenario) for test in ONE_EFFECT_TESTS}

    def kappa(self, test: Test) -> Array:
        """Return the SD of a one-effect test's z statistic."""
        if self.delta_method is None:
            return np.ones(())
        return self.delta_method.kappa(self._hypotheses[test].weights)

    def alpha(self, test: Test) -> Array:
        """Return the level, on the study's sides, of the single look by which a test is sized."""
        if self.boundary and test == "conjunctive":
            return np.asarray(
                self.boundary.nominal_alpha[-1] * self.scenario.sides / self.boundary.sides
            )
        return self.scenario.alpha

    def inflation(self, test: Test) -> float:
        """Return the factor on that single look's K."""
        if self.boundary is None or test == "conjunctive":
            return 1.0
        return self.boundary.inflation(float(self.scenario.power))

    def aligned_correlation(self) -> Array:
        """Return the two statistics' correlation once each is turned to its planned direction."""
        first, second = (self._hypotheses[part].direction for part in PARTS)
        correlation = (
            self.delta_method.correlation() if self.delta_method else self.sigma.correlation
        )
        return np.asarray(first * second * correlation)

    def power(self, test: Test, networks: Any) -> Array:
        """Return the power at a real number of networks."""
        alpha = self.alpha(test)
        if test == "joint":
            noncentrality = networks * self.signal(test) ** 2
            df = self.degrees_of_freedom(test, networks)
            return distributions.joint_power(noncentrality, alpha, df)
        if test == "conjunctive":
            first, second = self.conjunctive_limits(networks)
            return distributions.both_reject(first, second, self.aligned_correlation())
        if self.boundary:
            return self.boundary.power(self.drift(test, networks))
        return distributions.either_tail(self.limits(test, networks, alpha))

    def single_power(self, test: Test, networks: Any) -> Array:
        """Return a one-effect test's power at one look, with the networks less their inflation."""
        limits = self.limits(test, networks / self.inflation(test), self.scenario.alpha)
        return distributions.either_tail(limits)

    def drift(self, test: Test, networks: Any) -> Array:
        """Return the mean of a one-effect test's z at the last look, with κ folded into it.

        It is √K times the signal, but for κ and the far tail. Those are taken from one look's
        power, so that the target is met at exactly one look's K times the inflation.
        """
        inflation, scenario = self.inflation(test), self.scenario
        power = self.single_power(test, networks)
        critical = distributions.critical_value(scenario.alpha, scenario.sides)
        return np.asarray(np.sqrt(inflation) * (critical + ndtri(np.clip(power, 1e-99, 1 - 1e-16))))

    def networks(self, test: Test) -> Array:
        """Return the real number of networks with the target power; inf if there is none."""
        with np.errstate(all="ignore"):
            large_sample = (self.needed_signal(test) / self.signal(test)) ** 2
            if self.df is None:
                return np.where(self.signal(test) > 0, large_sample * self.inflation(test), np.inf)
            solvable = np.isfinite(large_sample) & (self.signal(test) > 0)
            start = np.where(solvable, large_sample, 1.0)
            root = find_root(
                lambda log_ratio: (
                    self.power(test, start * np.exp(log_ratio - 3)) - self.scenario.power
                ),
                np.zeros_like(start),
                3 + np.log(4 + 1e9 / start),
            )
            return np.where(solvable, start * np.exp(root - 3), np.inf)

    def degrees_of_freedom(self, test: Test, networks: Any) -> Array | None:
        """Return a test's (denominator) degrees of freedom, or None for a z or χ² test."""
        with np.errstate(all="ignore"):
            return (
                self.df(test, np.asarray(networks / self.scenario.inflation)) if self.df else None
            )

    def limits(self, test: Test, networks: Any, alpha: Array) -> list[Array]:
        """Return a one-effect test's chance of rejecting in each tail at one look, as z scores."""
        signal = np.sqrt(np.asarray(networks, float)) * self.signal(test)
        df, sides = self.degrees_of_freedom(test, networks), self.scenario.sides
        if df is not None and self.scenario.has_ratio:
            return [distributions.mancl_derouen_limit(signal, alpha, sides, df, self.kappa(test))]
        limits = distributions.tail_limits(signal, alpha, sides, df, self.kappa(test))
        return limits[: self.tails(test)]

    def conjunctive_limits(self, networks: Any) -> list[list[Array]]:
        """Return the limits of each part of the conjunctive test, in the tails that it counts."""
        alpha, tails = self.alpha("conjunctive"), self.tails("conjunctive")
        return [self.limits(part, networks, alpha)[:tails] for part in PARTS]

    def needed_signal(self, test: Test) -> Array:
        """Return the value that √K times the signal must reach in a z or χ² test."""
        alpha, target = self.alpha(test), self.scenario.power
        if test == "joint":
            return np.sqrt(signals.joint_noncentrality(alpha, target))
        sides = self.tails(test)
        alpha = alpha * sides / self.scenario.sides
        if test != "conjunctive":
            return signals.single_signal(alpha, target, sides, self.kappa(test))
        parts = [(self.signal(part) / self.signal(test), self.kappa(part)) for part in PARTS]
        return signals.weaker_signal(alpha, target, sides, parts, self.aligned_correlation())


def effect(test: Test, scenario: Scenario) -> Array:
    """Return the effect, under full adherence, that a one-effect test is about."""
    return Hypothesis.of(test, scenario).effect


def achieved_power(test: Test, scenario: Scenario, networks: Any) -> Array:
    """Return the power, or NaN where the scenario is impossible."""
    return np.where(possible(scenario), PowerFunction.of(scenario).power(test, networks), np.nan)


def required_networks(test: Test, scenario: Scenario) -> Array:
    """Return the formula's real K: inf where the effect is 0, NaN where it is impossible.

    ``events.trusted_networks`` is the one to show: this is for searches.
    """
    return np.where(possible(scenario), PowerFunction.of(scenario).networks(test), np.nan)


def reaches(power: Any, target: Any) -> Any:
    """Whether a power counts as reaching its target."""
    return power >= target - tolerance(target)


def tolerance(target: Any) -> Any:
    """Return how far short of its target a power may be, and still count."""
    return np.minimum(POWER_TOLERANCE, (1 - target) * 1e-6)
