"""The enrolment and the inputs of a plan, as names and values for the terminal."""

from collections.abc import Iterator

from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.plan import Plan
from egoreport.present import numbers as n
from egoreport.text import shorten
from egoreport.vocabulary import EFFECT_ON

Pairs = Iterator[tuple[str, str]]
_PLURAL = {"index": "indexes", "member": "members"}


def enrolment(plan: Plan) -> Pairs:
    """Yield who is enrolled, and the test that they are enrolled for."""
    enrolled, design = plan.enrolment, plan.study.design
    each = f" in each of {enrolled.arms - 1} arms" * (enrolled.arms > 2)
    arms = (
        f"{n.count(enrolled.intervention)} intervention{each}, {n.count(enrolled.control)} control"
    )
    yield (
        "networks",
        f"{n.count(enrolled.networks)} ({arms})"
        + ", fixed" * bool(design.networks)
        + ", by simulation" * bool(plan.sizing),
    )
    if plan.sizing:
        formula = plan.sizing.formula_enrolment
        yield (
            "formula's networks",
            n.count(formula.networks) if formula else "none (too few events)",
        )
    measured = f" ({n.count(enrolled.measured)} {design.measured} measured)"
    yield "participants", n.count(enrolled.participants) + measured * (design.measured != "both")
    model = f", {design.model} model" * (design.measured == "both")
    yield "primary test", design.primary + model + ", small sample" * design.small_sample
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
    if plan.sized_by and not design.networks:
        yield "size set by", shorten(plan.sized_by.name, 60)


def outcomes(plan: Plan) -> Pairs:
    """Yield the effects, and the figures of each outcome."""
    roles = plan.inputs.roles
    yield "effects", ", ".join(f"{_effect(role)} {EFFECT_ON[name]}" for name, role in roles.items())
    described = {name: _outcome(role) for name, role in roles.items()}
    if len(set(described.values())) == 1:
        yield "outcome", next(iter(described.values()))
    else:
        yield from ((f"{_PLURAL[name]}' outcome", text) for name, text in described.items())
    if plan.expected_events:
        counts = (
            f"{n.derived(count)} {group.replace('_', ' ')}"
            for group, count in plan.expected_events.items()
        )
        yield "expected events", ", ".join(counts)


def networks(plan: Plan) -> Pairs:
    """Yield the correlations, the sizes, and what is lost or gained in follow-up."""
    study, inputs, sizes = plan.study, plan.inputs, plan.inputs.sizes
    if inputs.icc is not None:
        own = study.index_outcome.correlation
        yield (
            "icc",
            n.given(inputs.icc) + f" (index with member {n.given(own or 0)})" * (own is not None),
        )
    for end in plan.icc_ends:
        result = "impossible with the other inputs"
        if end.power is not None:
            result = f"{n.power(end.power, study.design.power, end.reaches_target)} power"
        if end.required_networks:
            result += f", {n.counted(end.required_networks, 'network')} needed"
        yield f"at icc {n.given(end.icc)}", result
    if sizes.mean:
        spread = f" on average (SD {n.derived(sizes.sd)}, {sizes.smallest} to {sizes.largest})"
        yield "members", n.given(sizes.mean) + spread * (sizes.kind != "equal")
    if inputs.has_loss:
        lost = [(name, getattr(study.loss, name)) for name in ("networks", "indexes", "members")]
        yield "loss", ", ".join(f"{n.percent(v)} of {name}" for name, v in lost if v)
    if (visits := study.visits).correlation is not None:
        text = f"{visits.count}{' and a baseline' * visits.baseline}"
        missed = f", {n.percent(visits.missed)} missed" * bool(visits.missed)
        yield "visits", f"{text}, correlation {n.given(visits.correlation)}{missed}"
    if inputs.has_covariates:
        shares = map(n.percent, (study.covariates.r2_between, study.covariates.r2_within))
        yield "covariates", "explain {} between and {} within networks".format(*shares)


def _effect(role: RoleInputs) -> str:
    return n.given(role.effect if role.ratio is None else role.ratio)


def _outcome(role: RoleInputs) -> str:
    def value(name: str, number: float) -> str:
        return f"{name.replace('_', ' ')} {n.figures(number, 4, trim=True)}"

    figures = ", ".join(value(name, number) for name, number in role.stated.items() if number)
    return f"{role.type} ({figures}); {role.analysis} analysed".replace("_", " ")
