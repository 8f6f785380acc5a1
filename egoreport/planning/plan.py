"""The plan: the result of a study, from which the terminal, JSON and report all draw."""

from dataclasses import dataclass, replace

from egoreport.planning import cautions
from egoreport.planning.cautions import Caution
from egoreport.planning.cautions.simulation import (
    Unsimulated,
    about_automatic_check,
    about_simulation,
    doubts_formula,
    once_sized,
    retimed,
    settles,
)
from egoreport.planning.checks.limits import out_of_reach
from egoreport.planning.checks.runs import check_by_simulation
from egoreport.planning.checks.simulated_size import Sizing, share_progress, size_by_simulation
from egoreport.planning.checks.simulation import Check, Rate
from egoreport.planning.checks.verdict import NotRun, Verdict, automatic_verdict, verdict_of
from egoreport.planning.inputs import refusals
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.planning.sensitivity.assumptions import (
    PooledRisk,
    pooled_risk,
    power_if_sharing_halves,
)
from egoreport.planning.size.chain import Chain, chain_of
from egoreport.planning.size.costing import Costing, compare_costs
from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.planning.size.looks import Monitoring, monitoring
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.simulation.marginals import UnreachableError
from egoreport.statistics.allocation import split
from egoreport.statistics.power import required_networks
from egoreport.statistics.validity import enough_members
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.rules import why_no_t_test
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress, no_progress


@dataclass(frozen=True)
class Plan(OutcomePlan):
    """The main outcome's results, and the whole trial's.

    ``needed`` is what the formulas need for every primary outcome. It differs from the enrolment
    only if that is fixed or set by simulation. ``unsimulated`` says why a simulation that the
    study asks for is left out. There is a ``verdict`` wherever a simulation was due.
    """

    needed: Enrolment
    other_outcomes: tuple[OtherOutcome, ...]
    interim: Monitoring | None
    pooled_risk: PooledRisk | None
    power_if_sharing_halves: float | None
    costing: Costing | None
    cautions: tuple[Caution, ...] = ()
    notices: tuple[Caution, ...] = ()
    check: Check | None = None
    sizing: Sizing | None = None
    unsimulated: str | None = None
    verdict: Verdict | NotRun | None = None

    @property
    def automatic_check(self) -> Verdict | None:
        """The verdict of a check that the study did not ask for, if one was run."""
        verdict = self.verdict
        return verdict if isinstance(verdict, Verdict) and verdict.automatic else None

    @property
    def unsettled(self) -> tuple[Caution, ...]:
        """The warnings and then the notices that a report's first page gives beside its verdict."""
        verdict, remarks = self.verdict, (*self.cautions, *self.notices)
        if not isinstance(verdict, Verdict):
            return remarks
        return tuple(caution for caution in remarks if not settles(verdict, caution))

    @property
    def simulated_power(self) -> Rate | None:
        """The primary test's power in the check, whose draws played no part in any sizing."""
        return self.check.tests[self.study.design.primary].power if self.check else None

    @property
    def allows_t_tests(self) -> bool:
        """Whether ``small_sample`` is off, and would be accepted."""
        if self.study.design.small_sample or why_no_t_test(self.study):
            return False
        return bool(enough_members(self.scenario.vary(small_sample=True)))

    @property
    def chain(self) -> Chain:
        """The steps to the formula's size, for the outcome that needs most networks."""
        return chain_of(self.sized_by or self)

    @property
    def sized_by(self) -> OtherOutcome | None:
        """The other outcome that needs more networks than the main one, if any does."""
        return next((other for other in self.other_outcomes if other.sets_size), None)


def make_plan(study: Study, progress: Progress = no_progress) -> Plan:
    """Work out a study. A size that is set by simulation comes with the check that confirms it."""
    return full_plan(study, progress) if study.simulation.size else formula_plan(study)


def full_plan(study: Study, progress: Progress) -> Plan:
    """Return the plan, simulated too if the study asks for that."""
    plan = formula_plan(study)
    if not study.gives("simulation"):
        return plan
    return _sized_and_checked(plan, study, progress, optional=plan.formula_trusted)


def reported_plan(study: Study, progress: Progress) -> Plan:
    """Return the plan as a report gives it: with the automatic check, where that is due."""
    plan = full_plan(study, progress)
    if not is_check_due(plan):
        return plan
    verdict = automatic_verdict(plan, progress)
    found = about_automatic_check(verdict) if isinstance(verdict, Verdict) else ()
    return replace(plan, verdict=verdict, notices=(*plan.notices, *found))


def is_check_due(plan: Plan) -> bool:
    """Whether the formula is in doubt, and the study asks for no simulation of its own."""
    in_doubt = plan.inputs.has_ratio or any(map(doubts_formula, (*plan.cautions, *plan.notices)))
    return in_doubt and not plan.study.gives("simulation")


def simulated_plan(study: Study, changes: dict[str, int], progress: Progress) -> Plan:
    """Return the plan with a check whose trials or seed may be changed. The size is the file's."""
    changed = replace(study, simulation=study.simulation.model_copy(update=changes))
    return _sized_and_checked(formula_plan(study, simulated=True), changed, progress)


def formula_plan(study: Study, *, simulated: bool = False) -> Plan:
    """Work out a study by the formulas alone."""
    return plan_at(study, formula_arms(study, simulated=simulated))


def formula_arms(study: Study, *, simulated: bool = False) -> tuple[int, int]:
    """Return the (intervention, control) arms, fixed or by the formulas, or refuse the study.

    A size that leaves a ratio too few events is refused, unless it is fixed and will be
    ``simulated``, or is only where a search by simulation starts.
    """
    refusals.check(study)
    design, others = study.design, other_studies(study)
    if design.networks:
        arms = split(design.networks, design.allocation, design.arms)
    else:
        primaries = [study, *(other.study for other in others if other.primary)]
        arms = needed_arms(design.primary, map(scenario_of, primaries))

    def scarce(own: Study) -> list[Problem]:
        scenario = scenario_of(own, allocation=arms[0] / sum(arms))
        return list(refusals.scarcity_problems(own, scenario, sum(arms), is_main=own is study))

    excused = study.simulation.size or (
        design.networks and (simulated or study.gives("simulation"))
    )
    problems = [] if excused else scarce(study)
    problems += [other.in_file(problem) for other in others for problem in scarce(other.study)]
    if problems:
        raise study.source.refuse(problems)
    return arms


def plan_at(study: Study, arms: tuple[int, int], sizing: Sizing | None = None) -> Plan:
    """Work out a checked study with these (intervention, control) arms."""
    scenario, test = scenario_of(study), study.design.primary
    enrolment = Enrolment.of(arms, scenario)
    others = [(other, scenario_of(other.study)) for other in other_studies(study)]
    primaries = {0: scenario} | {other.number: own for other, own in others if other.primary}
    hardest = max(primaries, key=lambda number: float(required_networks(test, primaries[number])))
    scenarios = tuple(primaries.values())
    plan = Plan.at(
        study,
        scenario,
        enrolment,
        needed=Enrolment.of(needed_arms(test, scenarios), scenario),
        other_outcomes=tuple(
            OtherOutcome.at(
                other.study,
                own,
                enrolment,
                number=other.number,
                is_primary=other.primary,
                sets_size=other.number == (sizing.set_by if sizing else hardest),
            )
            for other, own in others
        ),
        interim=monitoring(study, scenario, enrolment),
        pooled_risk=pooled_risk(test, scenarios, enrolment),
        power_if_sharing_halves=power_if_sharing_halves(study, scenario, enrolment),
        costing=compare_costs(study, scenarios, enrolment) if study.gives("costs") else None,
        sizing=sizing,
    )
    warnings, notices = tuple(cautions.warnings(plan)), tuple(cautions.notices(plan))
    return replace(plan, cautions=warnings, notices=notices)


def with_simulation(plan: Plan, progress: Progress, *, optional: bool = False) -> Plan:
    """Return the plan with its check. One that cannot be drawn is refused, unless ``optional``."""
    try:
        check = check_by_simulation(plan, progress)
    except UnreachableError as error:
        reason = out_of_reach(error)
        if not optional:
            problem = Problem("simulation", f"{reason}. Check that value against its source.")
            raise plan.study.source.refuse([problem]) from None
        warnings = (*plan.cautions, Unsimulated(reason))
        not_run = NotRun(False, "unreachable", reason)
        return replace(plan, unsimulated=reason, cautions=warnings, verdict=not_run)
    warnings = (*plan.cautions, *about_simulation(check))
    if plan.sizing:
        warnings = tuple(once_sized(warnings, plan.study, check, plan.sizing))
    notices = tuple(caution for caution in warnings if retimed(plan, plan.interim, caution))
    return replace(
        plan,
        check=check,
        cautions=tuple(caution for caution in warnings if caution not in notices),
        notices=(*plan.notices, *notices),
        verdict=verdict_of(plan, check, automatic=False),
    )


def _sized_and_checked(
    plan: Plan, asked: Study, progress: Progress, *, optional: bool = False
) -> Plan:
    """Size the plan by simulation if its study says so, and check it as ``asked`` does."""
    if plan.study.simulation.size:
        searching, progress = share_progress(plan, asked.simulation.trials, progress)
        sizing = size_by_simulation(plan, plan.other_outcomes, searching)
        plan = plan_at(plan.study, sizing.arms, sizing)
    return with_simulation(replace(plan, study=asked), progress, optional=optional)
