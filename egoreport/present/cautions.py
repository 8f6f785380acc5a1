"""The sentence of each warning and notice, with its remedy, in the study's own terms."""

from egoreport.planning.cautions import Caution, accuracy, inputs, simulation, size
from egoreport.planning.plan import Plan
from egoreport.present import numbers as n
from egoreport.present.names import Names
from egoreport.study.nouns import noun, with_article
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
    if isinstance(caution, accuracy.CommonEvent):
        return (
            f"Up to {n.percent(caution.risk, 2)} of a group have the event. With an event so "
            "common, the formula's allowance for adherence can miss by several points of power. "
            + _simulate(plan)
        )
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
                "and the variance are in the same unit. If it is the intervention arm's own mean, "
                'set scale = "treated" and give outcome.control_mean.'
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
            ratio = "risk_ratio" if scale == "efficacy" else scale
            typed, ratios = (noun(name.replace("_", " ")).plural for name in (scale, ratio))
            return (
                f"The effects are typed as {typed}, but the size is for an analysis of risk "
                f'differences. If the trial will estimate {ratios}, set scale = "{ratio}" under '
                "[analysis]."
            )
        case inputs.RiseByDefault(key, control, written):
            before, after = n.alike(100 * control, 100 * (control + written))
            return (
                f"{key} = {n.given(written)} is read as a difference: a rise from {before}% to "
                f'{after}%. If that is what you mean, say so with scale = "difference". For the '
                'intervention arm\'s own risk, write scale = "treated"; there are also '
                '"risk_ratio" and "efficacy".'
            )
        case inputs.HugeRatio(key, written, scale):
            return (
                f"{key} = {n.given(written)} is read as {with_article(scale.replace('_', ' '))}: "
                f"a {n.given(written)}-fold rise. For a reduction of {n.given(written)}%, write "
                f'{n.given(written / 100)} with scale = "efficacy".'
            )
        case inputs.Inverted(key, written, usual, form):
            share = n.percent(abs(written))
            read, meant = {
                "loss": (f"{share} lost", "that is the share retained"),
                "power": (f"{share} power", "that is the type II error"),
                "inflation": (f"{n.given(written)} times the size", "it is a percentage to add"),
                "efficacy": (f"a rise of {share}", "you mean a reduction"),
            }[form]
            return (
                f"{key} = {n.given(written)} is read as {read}. If {meant}, write {n.given(usual)}."
            )
        case inputs.Untimed(key, time_key, share, unit, follow_up, total):
            return (
                f"{key} has no {time_key}, so it is read as {n.percent(share)} within "
                f"{n.duration(1, unit)}, which is {n.percent(total, 3)} within "
                f"{n.duration(follow_up, unit)}. If it is over that whole time, add {time_key} = "
                f"{n.given(follow_up)}. If the reading is right, add {time_key} = 1."
            )
        case inputs.MeasuredOnce():
            return (
                "visits.correlation changes nothing, since each person is measured once. If the "
                "outcome is also measured before randomisation, set baseline = true under "
                "[visits]. For more follow-up visits, give visits.count."
            )
        case inputs.LooksInProportion(last):
            assert plan.interim
            looks = plan.interim
            shares = n.listing([n.percent(share, 3) for share in looks.information])
            counts = n.listing(list(map(n.count, looks.events or looks.networks or ())))
            counted = "events" if looks.events else plan.study.terms.network.plural
            return (
                f"interim.looks ends in {n.given(last)}, so the looks are read in proportion to "
                f"it: at {shares} of the information. At this size that is {counts} {counted}."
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

    def expected(group: str, events: bool, count: str = count) -> str:
        among = Names.of(plan.study).group(group)
        among += " before the inflation" * (plan.study.design.inflation > 1)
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
                f"Although {expected(group, events, n.events(plain))}, they cluster in "
                f"{plan.study.terms.network.plural} and tell only as much as {count} independent "
                f"ones. Below {accuracy.FEW_EVENTS} the formulas can miss by several points of "
                f"power. {_simulate(plan)}"
            )
        case accuracy.FewEventsForMargin(_, group, events):
            return (
                f"Only {expected(group, events)}. Below {accuracy.FEW_FOR_MARGIN}, a risk "
                "difference that is truly at its margin passes the test more often than alpha "
                "allows. Check the type I error with `egoreport simulate`, or enrol more."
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
            check = plan.check or (plan.automatic_check and plan.automatic_check.check)
            level = n.percent(check.tests[test].level, 3) if check else "alpha"
            return (
                f"The simulation contradicts the formula for the {names.test(test)}: its type I "
                f"error was {n.rate(rate)}, above {level}.{_use_t_tests(plan)} More {networks} "
                "would help."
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
    tests = "t tests" if len(plan.tests) == 1 else "t and F tests"
    return f" Set small_sample = true under [design], for {tests}." * plan.allows_t_tests


def _simulate(plan: Plan) -> str:
    return f"Check with `egoreport simulate`{_or_size(plan)}."


def _or_size(plan: Plan) -> str:
    verb = "replace design.networks by" if plan.study.design.networks else "set"
    return f", or {verb} simulation.size = true" * (not plan.study.simulation.size)
