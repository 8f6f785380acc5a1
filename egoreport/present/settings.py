"""The enrolment and the inputs of a plan, as names and values for the terminal."""

from collections.abc import Iterator

from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.plan import Plan
from egoreport.present import effects
from egoreport.present import numbers as n
from egoreport.present.names import Names
from egoreport.study.outcome_tables import Measure
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON

Pairs = Iterator[tuple[str, str]]
_OF_TWO_EFFECTS = {"joint": " (either effect)", "conjunctive": " (both effects)"}


def enrolment(plan: Plan) -> Pairs:
    """Yield who is enrolled, and who gives an outcome."""
    enrolled, design, terms = plan.enrolment, plan.study.design, plan.study.terms
    each = (
        f"in each of {enrolled.arms - 1} intervention arms" if enrolled.arms > 2 else "intervention"
    )
    arms = f"{n.count(enrolled.intervention)} {each}, {n.count(enrolled.control)} control"
    how = ", fixed" * bool(design.networks) + ", by simulation" * bool(plan.sizing)
    yield terms.network.plural, f"{n.count(enrolled.networks)} ({arms}){how}"
    if plan.sizing:
        formula = plan.sizing.formula_enrolment
        yield "by the formula", n.count(formula.networks) if formula else "none (too few events)"
    roles = (n.counted(enrolled.networks, terms.index), n.counted(enrolled.members, terms.member))
    who = ", ".join(roles) if enrolled.members else terms.index.plural
    yield "people enrolled", f"{n.count(enrolled.participants)} ({who})"
    if enrolled.approached > enrolled.networks:
        yield "to approach", n.counted(enrolled.approached, terms.index)
    # The people enrolled are rounded up, so with no losses these must be too.
    analysed = enrolled.measured if enrolled.analysed > enrolled.measured - 1 else enrolled.analysed
    yield "with an outcome", n.counted(round(analysed), Names.of(plan.study).measured)


def primary_test(plan: Plan) -> Pairs:
    """Yield the test that sets the size, its power and its level."""
    design, names = plan.study.design, Names.of(plan.study)
    name = names.effect(design.primary) if design.primary in EFFECT_ON.values() else design.primary
    model = f", {design.model} model" * (design.measured == "both")
    small = ", small sample" * design.small_sample
    yield "primary test", name + _OF_TWO_EFFECTS.get(design.primary, "") + model + small
    power = n.power(plan.primary.power, design.power, plan.primary.reaches_target)
    verdict = "" if plan.primary.reaches_target else "FALLS SHORT of the "
    if plan.sizing and (rate := plan.simulated_power):
        interval = " to ".join(map(n.rate, rate.interval))
        yield (
            "simulated power",
            f"{n.rate(rate.value)} ({interval}; target {n.percent(design.power)})",
        )
    if plan.formula_trusted and not plan.study.simulation.size:
        yield "power", f"{power} ({verdict}target {n.percent(design.power)})"
    else:
        yield "formula's power", power + " (too few events to trust)" * (not plan.formula_trusted)
    sides = "one" if design.sides == 1 and design.primary != "joint" else "two"
    divided = f", {n.derived(plan.inputs.alpha_per_test)} for each test (Bonferroni)"
    yield (
        "alpha",
        f"{n.given(design.alpha)}, {sides}-sided"
        + divided * (plan.inputs.alpha_per_test != design.alpha),
    )
    if plan.study.has_margin:
        yield "", f"{n.derived(plan.inputs.alpha_per_test / design.sides)}, one-sided, at a margin"
    if plan.sized_by and not design.networks:
        yield "size set by", shorten(plan.sized_by.name, 60)


def outcomes(plan: Plan) -> Pairs:
    """Yield the effects and the outcome's figures as they were typed, and the events expected."""
    study, roles, names = plan.study, plan.inputs.roles, Names.of(plan.study)
    for role, own in roles.items():
        effect = effects.as_typed(study, role, own, own.written)
        if own.margin:
            effect += (
                f", against a margin of {effects.as_typed(study, role, own, own.margin.written)}"
            )
        yield (
            names.effect(EFFECT_ON[role]),
            effect + ", under full adherence" * bool(own.as_randomised),
        )
    main = roles.get("member") or roles["index"]
    yield "outcome", _outcome(study.outcome, main)
    if study.index_outcome.type_keys() or study.has_two_types:
        yield f"for {study.terms.index.plural}", _outcome(study.index_outcome, roles["index"])
    elif study.outcome.index_variance:
        yield f"for {study.terms.index.plural}", f"variance {n.given(study.outcome.index_variance)}"
    ancova = ", adjusted for the baseline (ANCOVA)" * study.visits.baseline
    yield "analysis", n.listing([*dict.fromkeys(map(_estimate, roles.values()))]) + ancova
    label = "expected events"
    for group, count in plan.expected_events.items():
        yield label, f"{n.events(count)} among {names.group(group)}"
        label = ""


def networks(plan: Plan) -> Pairs:
    """Yield the correlations, the sizes, and what is lost or gained in follow-up."""
    study, inputs, sizes, terms = plan.study, plan.inputs, plan.inputs.sizes, plan.study.terms
    if sizes.mean:
        spread = f" on average (SD {n.derived(sizes.sd)}, {sizes.smallest} to {sizes.largest})"
        size = f"{n.mean_size(sizes.mean)} per {terms.network}{spread * (sizes.kind != 'equal')}"
        enrol = f", of whom {n.percent(sizes.recruited)} enrol" * (sizes.recruited < 1)
        yield terms.member.plural, size + enrol
    if inputs.icc is not None:
        own = study.index_outcome.correlation
        between = f" ({n.given(own or 0)} between {terms.index.a} and {terms.member.a})"
        icc = n.given(inputs.icc)
        if study.outcome.design_effect is not None:
            given = n.given(study.outcome.design_effect)
            icc = f"{n.derived(inputs.icc)}, from the design effect of {given} before losses"
        yield "ICC", icc + between * (own is not None)
    for end in plan.icc_ends:
        result = "impossible with the other inputs"
        if end.power is not None:
            result = f"{n.power(end.power, study.design.power, end.reaches_target)} power"
        if end.required_networks:
            result += f", {n.counted(end.required_networks, terms.network)} needed"
            result += " for one comparison" * (plan.enrolment.arms > 2)
        yield f"at ICC {n.given(end.icc)}", result
    if inputs.has_loss:
        loss = study.loss
        lost = {terms.network: loss.networks, terms.index: loss.indexes, terms.member: loss.members}
        yield "loss", ", ".join(f"{n.percent(v)} of {who.plural}" for who, v in lost.items() if v)
    if study.gives("adherence"):
        adherence = study.adherence
        by = f", by {terms.network if adherence.by == 'network' else 'person'}"
        shares = n.percent(adherence.intervention), n.percent(adherence.contamination)
        yield (
            "adherence",
            "{}, with {} contamination".format(*shares) + by * ("member" in study.roles),
        )
    if inputs.has_visits:
        yield "visits", f"{study.visits.count}{' and a baseline' * study.visits.baseline}"
    for key, each in study.listed().items():
        yield "", f"{each.title} {(n.percent if each.is_share else n.given)(study.value(key))}"
    if inputs.has_covariates:
        between, within = map(n.percent, (study.covariates.r2_between, study.covariates.r2_within))
        yield "covariates", f"explain {between} between and {within} within {terms.network.plural}"


def _outcome(table: Measure, role: RoleInputs) -> str:
    figures = (
        f"{key} {' to '.join(map(n.given, value if isinstance(value, tuple) else [value]))}"
        for key, value in table.type_keys().items()
        if not isinstance(value, str)
    )
    return ", ".join([role.type.replace("_", " "), *figures])


def _estimate(role: RoleInputs) -> str:
    if role.ratio is None:
        return "risk difference" if role.is_share else "difference in means"
    return role.analysis.replace("_", " ")
