"""A plan or a simulation as plain, aligned text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from egoreport.planning.checks.simulation import Rate
from egoreport.planning.plan import Plan
from egoreport.planning.size.costing import Costing
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.present import effects, messages
from egoreport.present import numbers as n
from egoreport.present import settings as pairs
from egoreport.present.names import Names
from egoreport.present.reading import reading, sentences
from egoreport.study.nouns import capital
from egoreport.text import shorten
from egoreport.vocabulary import Test

_FACTORS = {
    "looks": "for the interim looks",
    "small_sample": "for small-sample tests",
    "inflation": "inflation",
    "arms": "for the further arms",
}


def settings(pairs: Sequence[tuple[str, str]]) -> str:
    """Return names and values, aligned on their equals signs. A value with no name runs on."""
    width = max(len(name) for name, _ in pairs) + 2
    return "\n".join(f"{name:>{width}} {'=' if name else ' '} {value}" for name, value in pairs)


def table(rows: Sequence[Sequence[str]]) -> str:
    """Return rows with the first column aligned left and the rest aligned right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return "\n".join("  " + line.rstrip() for line in lines)


def prose(remarks: Iterable[str]) -> str:
    """Return remarks, each from a new line, wrapped and indented."""
    wrapper = textwrap.TextWrapper(92, "  ", "  ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, remarks))


def paragraphs(*parts: str) -> str:
    """Join the parts that have any text, with blank lines between."""
    return "\n\n".join(filter(None, parts))


def plan_text(plan: Plan) -> str:
    """Return what ``egoreport calc`` prints."""
    about = (pairs.enrolment, pairs.primary_test, pairs.outcomes, pairs.networks)
    return paragraphs(
        "  " + shorten(plan.study.study.title or "Sample size", 200),
        prose(reading(plan.study)),
        settings([pair for part in about for pair in part(plan)]),
        _chain(plan),
        _tests(plan),
        prose(_notes(plan)),
        _other_outcomes(plan) if plan.other_outcomes else "",
        _looks(plan, plan.interim) if plan.interim else "",
        prose(_risks(plan)),
        _costs(plan, plan.costing) if plan.costing else "",
        _simulation(plan) if plan.check else "",
    )


def simulation_text(plan: Plan) -> str:
    """Return what ``egoreport simulate`` prints."""
    about = settings([*pairs.enrolment(plan), *pairs.primary_test(plan)])
    title = shorten(plan.study.study.title or "Sample size", 200)
    return paragraphs(f"  {title}: a check by simulation", about, _simulation(plan))


def _name(plan: Plan, test: Test) -> str:
    is_marked = test == plan.study.design.primary and len(plan.tests) > 1
    return Names.of(plan.study).label(test) + " *" * is_marked


def _chain(plan: Plan) -> str:
    """Return the steps from independent people to the formula's size, to be multiplied out."""
    if (plan.sized_by or plan).primary.required_networks is None:
        return ""
    chain, terms, design = plan.chain, plan.study.terms, plan.study.design
    whom = terms.of(chain.roles[0]) if len(chain.roles) == 1 else Names.of(plan.study).measured
    is_lowered = plan.inputs.has_loss and plan.study.gives("outcome.design_effect")
    steps = [
        ("", n.decimals(chain.independent), f"{whom.plural} with an outcome, if independent"),
        ("×", n.multiplier(chain.design_effect), "design effect" + ", after losses" * is_lowered),
        *(("×", n.multiplier(factor), _FACTORS[name]) for name, factor in chain.factors.items()),
    ]
    if chain.share_analysed < 1:
        steps.append(("÷", n.multiplier(chain.share_analysed), "the share who give an outcome"))
    each = whom.form(chain.per_network)
    steps.append(("÷", n.multiplier(chain.per_network), f"{each} enrolled per {terms.network}"))
    last = "by the formula" if design.networks or plan.sizing else "before each arm is rounded up"
    of = f" for {shorten(plan.sized_by.name, 40)}" if plan.sized_by else ""
    steps.append(("=", n.decimals(chain.networks), f"{terms.network.plural}{of}, {last}"))
    width = max(len(value) for _, value, _ in steps)
    return "\n".join(f"  {sign:1} {value:>{width}}  {words}" for sign, value, words in steps)


def _tests(plan: Plan) -> str:
    columns = [{"Test": _name(plan, test)} | _cells(plan, test) for test in plan.tests]
    return table([list(columns[0]), *(list(row.values()) for row in columns)])


def _cells(outcome: OutcomePlan, test: Test) -> dict[str, str]:
    result, terms = outcome.tests[test], outcome.study.terms
    size, best = result.required_members, result.optimal_allocation
    power = n.power(result.power, outcome.study.design.power, result.reaches_target)
    cells = {
        capital(terms.network.plural): result.required_networks
        and n.count(result.required_networks),
        "Power": result.can_succeed and power,
        "Detectable": effects.detectable(outcome, test),
        "Design effect": result.design_effect and n.multiplier(result.design_effect),
    }
    if outcome.study.can_vary_members:
        members = n.count(size) if size else result.fewest_networks and "none"
        cells[capital(terms.member.plural)] = members
    cells["Best share"] = best and n.share(best)
    return {heading: str(cell or "-") for heading, cell in cells.items()}


def _notes(plan: Plan) -> Iterator[str]:
    names, terms = Names.of(plan.study), plan.study.terms
    networks = terms.network.plural
    scope = "for one comparison with control" if plan.enrolment.arms > 2 else "in all"
    detectable = "the effect nearest the null" if plan.study.has_margin else "the smallest effect"
    detectable += ", under full adherence," * plan.study.gives("adherence")
    multiple = "effects' distances from their nulls" if plan.study.has_margin else "effects"
    multiple += ", with ratios on the log scale" * plan.inputs.has_ratio
    if len(plan.tests) > 1:
        yield "* The primary test."
    yield f"{capital(networks)}: needed {scope}, before each arm is rounded up."
    yield f"Detectable: {detectable} that has the target power as enrolled." + (
        f" For a test of two effects, the multiple of both {multiple}." * (len(plan.tests) > 1)
    )
    if plan.study.can_vary_members:
        yield (
            f"{capital(terms.member.plural)}: the fewest to name per {terms.network} that would do "
            f"with this many {networks}."
        )
    yield f"Best share: the allocation to the intervention that needs the fewest {networks}."
    for test, result in plan.tests.items():
        if not result.can_succeed:
            yield f"The {names.test(test)} cannot succeed: an effect that it needs is 0."
        elif result.required_networks is None:
            yield f"The formula gives no size for the {names.test(test)}: it has too few events."
        elif result.fewest_networks:
            yield (
                f"No number of {terms.member.plural} is enough for the {names.test(test)} with "
                f"under {n.counted(result.fewest_networks, terms.network)}."
            )


def _other_outcomes(plan: Plan) -> str:
    rows, readings = [], []
    for other in plan.other_outcomes:
        cells = _cells(other, other.study.design.primary)
        row = {
            "Other outcome": shorten(other.name, 30),
            "Standing": "primary" if other.is_primary else "secondary",
            "Alpha": n.derived(other.inputs.alpha_per_test),
        }
        rows.append(row | dict(list(cells.items())[:3]))
        said = (text for topic, text in sentences(other.study) if topic in ("effect", "margin"))
        readings.append(f"{capital(shorten(other.name, 60).rstrip('.'))}. {' '.join(said)}")
    return paragraphs(prose(readings), table([list(rows[0]), *(list(r.values()) for r in rows)]))


def _looks(plan: Plan, looks: Monitoring) -> str:
    terms, roles = plan.study.terms, looks.counted or ()
    counted = "Events" if looks.events else capital(terms.network.plural)
    if looks.events and len(roles) < len(plan.study.roles):
        counted += f" of {terms.of(roles[0]).plural}"
    counted += " in a comparison" * bool(looks.events and plan.enrolment.arms > 2)
    simulated = plan.check and plan.check.tests[plan.study.design.primary].chance_of_stopping
    columns = {
        "Look": map(str, range(1, len(looks.information) + 1)),
        "Information": (n.percent(share, 3) for share in looks.information),
        counted: map(n.count, looks.events or looks.networks or ()),
        "Critical z": (n.decimals(z, 3) for z in looks.critical_values),
        "Nominal alpha" + ", one-sided" * (looks.sides == 1): map(n.nominal, looks.nominal_alpha),
        "Chance of stopping" + ", simulated" * bool(simulated): map(
            n.rate, simulated or looks.chance_of_stopping
        ),
    }
    return table([list(columns), *zip(*columns.values(), strict=True)])


def _risks(plan: Plan) -> Iterator[str]:
    names, terms = Names.of(plan.study), plan.study.terms
    if risk := plan.pooled_risk:
        individual, spillover = map(n.rate, risk.type_1_error.values())
        networks = risk.separate_networks
        yield (
            f"The pooled model assumes that untreated {terms.index.plural} and "
            f"{terms.member.plural} are alike. If they differ by {n.given(risk.gap_sds)} SD, the "
            f"type I error is {individual} for the {names.test('individual')} and {spillover} for "
            f'the {names.test("spillover")}. model = "separate" has no such risk'
            + (f", and needs {n.counted(networks, terms.network)}." if networks else ".")
        )
    if plan.power_if_sharing_halves is not None:
        power = n.power(plan.power_if_sharing_halves, plan.study.design.power)
        yield (
            f"The baseline's gain assumes that people in {terms.network.a} are as alike between "
            f"visits as at one visit. With a cluster autocorrelation of 0.5, power is {power}."
        )


def _costs(plan: Plan, costing: Costing) -> str:
    designs = {
        "planned": costing.planned,
        "planned, equal sizes": costing.equal_size_plan,
        "cheapest, equal sizes": costing.cheapest,
        "best within budget": costing.within_budget,
    }
    currency = shorten(plan.study.costs.currency or "", 12)
    members = capital(plan.study.terms.member.plural)
    rows = [["Design", members, "Intervention", "Control", "Power", f"Cost {currency}".strip()]]
    for name, design in designs.items():
        if design:
            arms = map(n.count, (design.enrolment.intervention, design.enrolment.control))
            power = n.power(design.power, plan.study.design.power, design.reaches_target)
            rows.append([name, n.mean_size(design.members), *arms, power, n.money(design.cost)])
    return table(rows)


def _simulation(plan: Plan) -> str:
    check = plan.check
    assert check is not None

    def rate(value: Rate | None) -> list[str]:
        return (
            [n.rate(value.value), " to ".join(map(n.rate, value.interval))] if value else ["-"] * 2
        )

    rows = [["Test", "Formula", "Simulated", "95% interval", "Type I", "95% interval"]]
    failed = n.counted(check.failed_fits, "fit")
    counted = ", and count as not rejecting" * (check.counts_failures and check.failed_fits > 0)
    notes = [f"{n.count(check.trials)} trials, seed {check.seed}; {failed} failed{counted}."]
    if plan.enrolment.arms > 2:
        notes.append("Each trial is one comparison with control, at that comparison's alpha.")
    if smaller := check.before_inflation:
        networks = n.counted(smaller.networks, plan.study.terms.network)
        notes.append(f"The simulated trial has {networks}: the size before the inflation.")
    if plan.study.has_margin:
        level = n.percent(plan.inputs.alpha_per_test / plan.study.design.sides, 3)
        notes.append(f"A test with a margin has its type I error there, which should be {level}.")
    for other in plan.other_outcomes:
        if plan.sizing and (power := plan.sizing.other_powers.get(other.number)):
            notes.append(f"Simulated power for {shorten(other.name, 60)}: {n.rate(power.value)}.")
    for test, result in check.tests.items():
        stated = plan.tests[test]
        formula = n.power(stated.power, plan.study.design.power, stated.reaches_target)
        rows.append([_name(plan, test), formula, *rate(result.power), *rate(result.type_1_error)])
        name = capital(Names.of(plan.study).test(test))
        notes += [f"{name}, {note}" for note in messages.simulation_notes(result)]
    return paragraphs(table(rows), prose(notes))
