"""The sentence of each warning and notice, with its remedy, in the study's own terms."""

from egoreport.planning.cautions import Caution, accuracy, inputs, simulation, size
from egoreport.planning.plan import Plan
from egoreport.present import numbers as n
from egoreport.present.names import Names
from egoreport.text import shorten


def sentence(plan: Plan, caution: Caution) -> str:
    """Return what to tell the investigator."""
    if isinstance(caution, inputs.InputWarning):
        return _input_warning(plan, caution)
    if isinstance(caution, inputs.InputNotice):
        return _input_notice(plan, caution)
    if isinstance(caution, size.AboutSize | size.AboutCosts):
        return _about_size(plan, caution)
    if isinstance(caution, accuracy.AboutNetworks):
        return f"{_about_networks(plan, caution)} {_simulate(plan)}"
    if isinstance(caution, accuracy.AboutEvents):
        return _about_events(plan, caution)
    assert isinstance(caution, simulation.AboutSimulation)
    return _about_simulation(plan, caution)


def _input_warning(plan: Plan, caution: inputs.InputWarning) -> str:
    match caution:
        case inputs.NoSource():
            return (
                'outcome.source is not stated, and the report says so. Add source = "..." under '
                "[outcome] to say where the pilot figures come from."
            )
        case inputs.NoRationale():
            return (
                "effects.rationale is not stated, and the report says so. Add "
                'rationale = "..." under [effects] to say why effects of this size matter.'
            )
        case inputs.OppositeSigns():
            terms = plan.study.terms
            return (
                f"The effects on {terms.index.plural} and on {terms.member.plural} have opposite "
                "signs. Check that neither sign is mistyped."
            )
        case inputs.HighAlpha(alpha):
            return (
                f"design.alpha is {n.given(alpha)}, which is very high. Check that you do not "
                "mean 0.05."
            )
        case inputs.HugeEffect(sds):
            return (
                f"An effect is {n.derived(sds)} SDs, which is very large. Check that the effects "
                "and the variance are in the same unit."
            )
        case inputs.ImpossibleIcc(icc):
            by_risks = plan.inputs.risks and not plan.inputs.has_visits
            obstacle = "the planned risks (the Fréchet bound)" if by_risks else "other inputs"
            return (
                f"outcome.icc_range reaches {n.given(icc)}, which {obstacle} make impossible, so "
                "that end has no result. Narrow the range."
            )


def _input_notice(plan: Plan, caution: inputs.InputNotice) -> str:
    match caution:
        case inputs.TypedAsRatio(scale):
            ratios = scale.replace("_", " ") + "s"
            return (
                f"The effects are typed as {ratios}, but the size is for an analysis of risk "
                f'differences. If the trial will estimate {ratios}, set scale = "{scale}" under '
                "[analysis]."
            )


def _about_size(plan: Plan, caution: size.AboutSize | size.AboutCosts) -> str:
    terms, target = plan.study.terms, plan.study.design.power

    def shortfall(power: float, needed: int) -> str:
        return (
            f"has {n.power(power, target)} power, under the target of {n.percent(target)}. "
            f"Reaching it takes {n.counted(needed, terms.network)}."
        )

    match caution:
        case size.FallsShort(power, needed):
            return f"design.networks falls short: the primary test {shortfall(power, needed)}"
        case size.OtherFallsShort(outcome, power, needed):
            return (
                f"The enrolment falls short for another primary outcome, {shorten(outcome)}: it "
                + shortfall(power, needed)
            )
        case size.MinimumEnrolment():
            return (
                f"The effects are so large that the minimum enrolment, 2 {terms.network.plural} "
                "an arm, sets the size. Check the effects against the variance."
            )
        case size.HugeTrial(networks):
            return (
                f"The target takes {n.counted(networks, terms.network)}. Check that the effects "
                "are as small as you mean, and in the same unit as the variance."
            )
        case size.BudgetTooSmall():
            return (
                f"costs.budget does not buy the smallest trial, 2 {terms.network.plural} an arm. "
                "Check it against the unit costs."
            )
        case size.CostLimit(members):
            return (
                f"The cheapest design has {n.counted(members, terms.member)}, the most that were "
                f"tried. Set costs.max_members to the most that {terms.index.a} could name."
            )
        case size.OverBudget(cost, budget):
            return (
                f"The planned trial costs {n.money(cost)}, which is over costs.budget of "
                f"{n.money(budget)}."
            )


def _about_networks(plan: Plan, caution: accuracy.AboutNetworks) -> str:
    networks = f"about {n.counted(caution.networks, plan.study.terms.network)}"
    match caution:
        case accuracy.FewNetworks():
            return f"With {networks} followed up, z tests are optimistic.{_use_t_tests(plan)}"
        case accuracy.SmallTrial():
            tests = "even t and F tests" if plan.study.design.small_sample else "the tests"
            return (
                f"With {networks} followed up in a design like this, {tests} can have less power "
                "than stated, or too high a type I error."
            )
        case accuracy.SmallArm():
            return (
                f"With {networks} followed up in the smaller arm, the tests may not keep their "
                f"stated power or type I error.{_use_t_tests(plan)}"
            )
        case accuracy.IccNearZero():
            return (
                f"With so low an ICC and {networks} followed up, power can be a few points under "
                "the stated value, because the ICC is never estimated below 0."
            )
        case accuracy.SmallFirstLook():
            return f"The first look has {networks}, where z tests are optimistic. Make it later."


def _about_events(plan: Plan, caution: accuracy.AboutEvents) -> str:
    count = n.events(caution.count)

    def expected(group: str, events: bool) -> str:
        among = Names.of(plan.study).group(group)
        return f"about {count} {'events' if events else 'non-events'} are expected among {among}"

    match caution:
        case accuracy.EarlyFirstLook():
            return (
                f"The first look has only {count} events, where z tests are unreliable. Make it "
                f"later. {_simulate(plan)}"
            )
        case accuracy.FewEvents(_, group, events):
            return (
                f"Only {expected(group, events)}. Below {accuracy.FEW_EVENTS} the formulas can "
                f"miss by several points of power. {_simulate(plan)}"
            )
        case accuracy.TooFewEvents(_, group, events):
            return (
                f"Only {expected(group, events)}, so the formula's power is not to be believed. "
                "Rely on the simulation."
            )
        case accuracy.OtherFewEvents(_, group, events, outcome):
            return (
                f"For {shorten(outcome)}, only {expected(group, events)}, and its power can be "
                "off by several points. Simulate it as a study of its own."
            )
        case accuracy.FewClusteredEvents(_, group, events, plain):
            return (
                f"About {n.events(plain)} {'events' if events else 'non-events'} are expected "
                f"among {Names.of(plan.study).group(group)}, but they cluster in "
                f"{plan.study.terms.network.plural} and tell only as much as {count} independent "
                f"ones. Below {accuracy.FEW_EVENTS} the formulas can miss by several points of "
                f"power. {_simulate(plan)}"
            )
        case accuracy.SkewedCounts(_, group):
            among = Names.of(plan.study).group(group)
            return (
                f"The counts vary so much that those of {among} tell as little as {count} "
                "independent events. Power can be off by several points, and the type I error "
                f"too high. {_simulate(plan)}"
            )


def _about_simulation(plan: Plan, caution: simulation.AboutSimulation) -> str:
    target, networks = plan.study.design.power, plan.study.terms.network.plural
    names = Names.of(plan.study)
    match caution:
        case simulation.PowerDiffers(test, simulated, formula):
            return (
                f"The simulation contradicts the formula for the {names.test(test)}: power was "
                f"{n.rate(simulated)}, not {n.power(formula, target)}. Rely on the "
                f"simulation{_or_size(plan)}."
            )
        case simulation.FalsePositives(test, rate):
            return (
                f"The simulation contradicts the formula for the {names.test(test)}: its type I "
                f"error was {n.rate(rate)}, above alpha.{_use_t_tests(plan)} More {networks} would "
                "help."
            )
        case simulation.FailedFits(failed, trials, failed_null, null_trials):
            counted = plan.inputs.has_ratio
            fate = "Those count as not rejecting" if counted else "The rates leave those out"
            return (
                f"The fit failed in {n.count(failed)} of {n.count(trials)} simulated trials under "
                f"the planned effects and {n.count(failed_null)} of {n.count(null_trials)} under "
                f"the nulls. {fate}, and the real analysis may fail too. Enrol more {networks}."
            )
        case simulation.Unsimulated(reason):
            return (
                f"The simulation is left out, so the formulas are unchecked: {reason}. Check that "
                "value against its source."
            )
        case simulation.SizeUnconfirmed(simulated):
            return (
                f"On fresh draws, the size found by simulation had {n.rate(simulated)} power, "
                f"under the target of {n.percent(target)}. Raise simulation.trials."
            )
        case simulation.CheckFallsShort(simulated, trials, enough):
            would_do = f" About {n.count(enough)} {networks} would reach it." if enough else ""
            verb = "Replace design.networks by" if plan.study.design.networks else "Set"
            return (
                f"In {n.count(trials)} simulated trials, power was {n.rate(simulated)}, under the "
                f"target of {n.percent(target)}.{would_do} {verb} simulation.size = true to size "
                "the trial by simulation."
            )


def _use_t_tests(plan: Plan) -> str:
    possible = not (plan.study.design.small_sample or plan.inputs.has_ratio or plan.interim)
    return " Set small_sample = true under [design], for t and F tests." * possible


def _simulate(plan: Plan) -> str:
    return f"Check with `egoreport simulate`{_or_size(plan)}."


def _or_size(plan: Plan) -> str:
    verb = "replace design.networks by" if plan.study.design.networks else "set"
    return f", or {verb} simulation.size = true" * (not plan.study.simulation.size)
