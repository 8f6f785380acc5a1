"""The enrolment and the primary test's power alone, which take a small part of a plan's time."""

from dataclasses import dataclass

from egoreport.planning.inputs.described import describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.planning.plan import Plan, formula_arms
from egoreport.planning.size.enrolment import Enrolment
from egoreport.statistics import events
from egoreport.statistics.power import achieved_power, reaches
from egoreport.study.schema import Study


@dataclass(frozen=True)
class KeyFigures:
    """``power`` is the main outcome's, and None where only a simulation could give it."""

    study: Study
    enrolment: Enrolment
    equal_sizes: bool
    power: float | None
    reaches_target: bool
    simulated: bool = False

    @classmethod
    def by_formula(cls, study: Study) -> "KeyFigures":
        """Return the figures that the formulas give, or refuse the study as a plan would."""
        arms, scenario = formula_arms(study), scenario_of(study)
        enrolment = Enrolment.of(arms, scenario)
        enrolled = scenario.vary(allocation=enrolment.allocation)
        power = float(achieved_power(study.design.primary, enrolled, enrolment.compared))
        trusted = events.enough_events(enrolled, enrolment.compared) and not study.simulation.size
        equal = describe(study, scenario).sizes.all_equal
        reached = bool(reaches(power, scenario.power))
        return cls(study, enrolment, equal, power if trusted else None, reached)

    @classmethod
    def by_simulation(cls, plan: Plan) -> "KeyFigures":
        """Return the figures of a plan that has been simulated."""
        study = plan.study
        rate = plan.check and plan.check.tests[study.design.primary].power
        power = rate.value if rate else None
        # A size that was searched for meets the target to within the simulation's own error.
        reached = study.simulation.size or (power or 0) >= study.design.power
        return cls(study, plan.enrolment, plan.inputs.sizes.all_equal, power, reached, True)
