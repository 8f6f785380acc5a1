"""The formulas' power beside that of simulated trials."""

import math
from dataclasses import dataclass

from egoreport.planning.size.enrolment import Enrolment
from egoreport.simulation.run import Tally
from egoreport.vocabulary import Test

# A simulation contradicts a formula when it differs both by enough to matter and by more than
# three Monte Carlo standard errors.
POWER_MARGIN = 0.02
ALPHA_MARGIN = 1.2
MOST_FAILED = 0.01


@dataclass(frozen=True)
class Rate:
    """A share of rejections among the ``fitted`` trials that count, and its Wilson interval."""

    value: float
    interval: tuple[float, float]
    fitted: int

    @classmethod
    def of(cls, result: Tally, test: Test) -> "Rate | None":
        """Return a test's rate, or None if no fit succeeded."""
        if not result.counted:
            return None
        value, weight = result.rejected[test] / result.counted, 1.959964**2 / result.counted
        half = math.sqrt(weight * value * (1 - value) + weight**2 / 4)
        low, high = ((value + weight / 2 + sign * half) / (1 + weight) for sign in (-1, 1))
        return cls(value, (max(round(low, 12), 0.0), min(round(high, 12), 1.0)), result.counted)

    def beyond_chance(self, expected: float) -> bool:
        """Whether the rate is over three standard errors, and two trials, from the expected."""
        error = math.sqrt(expected * (1 - expected) / self.fitted)
        return abs(self.value - expected) > max(3 * error, 2 / self.fitted)


@dataclass(frozen=True)
class TestCheck:
    """One test in simulation. ``level`` is the type I error that it should have.

    ``null_impossible`` means that the ICC rules out its null, and ``null_unreachable`` names what
    no generator reaches under it. With interim looks the formula leaves out some ways to reject,
    and ``power_with_looks`` has them all: a simulated power between the two agrees with it.
    ``chance_of_stopping`` is then the share of trials that first rejected at each look.
    """

    formula_power: float
    power: Rate | None
    type_1_error: Rate | None
    level: float
    null_impossible: bool = False
    null_unreachable: str | None = None
    power_with_looks: float | None = None
    chance_of_stopping: tuple[float, ...] | None = None

    @property
    def power_differs(self) -> bool:
        """Whether the simulated power contradicts the formula's."""
        if self.power is None:
            return False
        power, formula = self.power.value, self.formula_power
        nearest = min(max(power, formula), max(formula, self.power_with_looks or 0))
        return abs(power - nearest) > POWER_MARGIN and self.power.beyond_chance(nearest)

    @property
    def too_many_false_positives(self) -> bool:
        """Whether the simulated type I error is too far above the test's level."""
        rate, level = self.type_1_error, self.level
        return bool(rate and rate.value > ALPHA_MARGIN * level and rate.beyond_chance(level))


@dataclass(frozen=True)
class Check:
    """The simulation. ``failed_fits`` is under the planned effects; the nulls have their own.

    With ``counts_failures`` a failed fit counts as not rejecting; otherwise the rates leave it out.
    Where the study has an inflation, the trials had the enrolment ``before_inflation``.
    """

    trials: int
    seed: int
    failed_fits: int
    failed_null_fits: int
    null_trials: int
    tests: dict[Test, TestCheck]
    counts_failures: bool = False
    before_inflation: Enrolment | None = None

    @property
    def contradicted(self) -> list[Test]:
        """The tests whose power or type I error is not what the formulas say."""
        return [t for t, c in self.tests.items() if c.power_differs or c.too_many_false_positives]

    @property
    def many_failed(self) -> bool:
        """Whether enough fits failed under the planned effects to warn of."""
        return self.failed_fits > MOST_FAILED * self.trials

    @property
    def many_null_failed(self) -> bool:
        """Whether enough fits failed under the nulls to warn of."""
        return self.failed_null_fits > MOST_FAILED * self.null_trials
