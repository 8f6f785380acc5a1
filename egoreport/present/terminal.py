"""A plan or a simulation as plain, aligned text."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from egoreport.planning.checks.simulation import Rate
from egoreport.planning.plan import Plan
from egoreport.planning.size.costing import Costing
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.results import TestResult
from egoreport.present import messages
from egoreport.present import numbers as n
from egoreport.present import settings as pairs
from egoreport.text import shorten
from egoreport.vocabulary import Test


def settings(pairs: Sequence[tuple[str, str]]) -> str:
    """Return names and values, aligned on their equals signs."""
    width = max(len(name) for name, _ in pairs) + 2
    return "\n".join(f"{name:>{width}} = {value}" for name, value in pairs)


def table(rows: Sequence[Sequence[str]]) -> str:
    """Return rows with the first column aligned left and the rest aligned right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
    return "\n".join("  " + line.rstrip() for line in lines)


def prose(sentences: Iterable[str]) -> str:
    """Return remarks, each from a new line, wrapped and indented."""
    wrapper = textwrap.TextWrapper(92, "  ", "  ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, sentences))


def paragraphs(*parts: str) -> str:
    """Join the parts that have any text, with blank lines between."""
    return "\n\n".join(filter(None, parts))


def plan_text(plan: Plan) -> str:
    """Return what ``egoreport calc`` prints."""
    return paragraphs(
        "  " + shorten(plan.study.study.title or "Egocentric network trial: sample size", 200),
        settings([*pairs.enrolment(plan), *pairs.outcomes(plan), *pairs.networks(plan)]),
        _tests(plan),
        prose(_notes(plan)),
        _other_outcomes(plan) if plan.other_outcomes else "",
        _looks(plan.interim) if plan.interim else "",
        prose(_risks(plan)),
        _costs(plan, plan.costing) if plan.costing else "",
        _simulation(plan) if plan.check else "",
    )


def simulation_text(plan: Plan) -> str:
    """Return what ``egoreport simulate`` prints."""
    about = settings([*pairs.enrolment(plan)])
    return paragraphs("  Egocentric network trial: simulation", about, _simulation(plan))


def _name(plan: Plan, test: Test) -> str:
    return test + " *" * (test == plan.study.design.primary)


def _tests(plan: Plan) -> str:
    rows = [["Test", "Networks", "Power", "Detectable", "Members", "Best allocation"]]
    rows += [[_name(plan, test), *_cells(result, plan)] for test, result in plan.tests.items()]
    return table(rows if "member" in plan.study.roles else [[*r[:4], *r[5:]] for r in rows])


def _cells(result: TestResult, plan: Plan) -> list[str]:
    detectable = "-"
    if result.detectable_ratio is not None:
        detectable = n.ratio_at_least(result.detectable_ratio)
    elif result.detectable_effect is not None:
        detectable = n.at_least(result.detectable_effect)
    elif result.detectable_scale is not None:
        detectable = f"x {n.factor(result.detectable_scale)}"
    if not result.can_succeed:
        return ["-", "-", detectable, "-", "-"]
    size = result.required_members
    return [
        n.count(result.required_networks) if result.required_networks else "-",
        n.power(result.power, plan.study.design.power, result.reaches_target),
        detectable,
        n.count(size) if size else "none" if result.fewest_networks else "-",
        n.share(result.optimal_allocation) if result.optimal_allocation else "-",
    ]


def _notes(plan: Plan) -> Iterator[str]:
    scope = "for one comparison with control" if plan.enrolment.arms > 2 else "in all"
    log = ", or of their logs if ratios" * plan.inputs.has_ratio
    multiple = f", or (x) the multiple of both effects{log}" * (len(plan.tests) > 1)
    members = " Members: needed for each index, in equal networks, at this enrolment."
    yield (
        f"* primary test. Networks: needed {scope}. Detectable: the effect{multiple}."
        + members * ("member" in plan.study.roles)
    )
    for test, result in plan.tests.items():
        if not result.can_succeed:
            yield f"The {test} test cannot succeed: an effect that it needs is 0."
        elif result.required_networks is None:
            yield f"The formula gives no size for the {test} test: it would have too few events."
        elif result.fewest_networks:
            networks = n.counted(result.fewest_networks, "network")
            yield f"No number of members is enough for the {test} test below {networks}."


def _other_outcomes(plan: Plan) -> str:
    rows = [["Other outcome", "Standing", "Alpha", "Networks", "Power", "Detectable"]]
    for other in plan.other_outcomes:
        standing, alpha = (
            "primary" if other.is_primary else "secondary",
            other.inputs.alpha_per_test,
        )
        cells = _cells(other.primary, plan)[:3]
        rows.append([shorten(other.name, 30), standing, n.derived(alpha), *cells])
    return table(rows)


def _looks(looks: Monitoring) -> str:
    columns = {
        "Look": map(str, range(1, len(looks.information) + 1)),
        "Information": (n.percent(share, 3) for share in looks.information),
        "Events" if looks.events else "Networks": map(
            n.count, looks.events or looks.networks or ()
        ),
        "Critical z": (n.decimals(z, 3) for z in looks.critical_values),
        "Nominal alpha": (f"{alpha:.3g}" for alpha in looks.nominal_alpha),
        "Chance of stopping": map(n.rate, looks.chance_of_stopping),
    }
    return table([list(columns), *zip(*columns.values(), strict=True)])


def _risks(plan: Plan) -> Iterator[str]:
    if risk := plan.pooled_risk:
        individual, spillover = map(n.rate, risk.type_1_error.values())
        networks = risk.separate_networks
        yield (
            "The pooled model assumes that untreated indexes and members are alike. If they differ "
            f"by {n.given(risk.gap_sds)} SD, the type I error is {individual} for the individual "
            f'test and {spillover} for the spillover test. model = "separate" has no such risk'
            + (f", and needs {n.counted(networks, 'network')}." if networks else ".")
        )
    if plan.power_if_sharing_halves is not None:
        power = n.power(plan.power_if_sharing_halves, plan.study.design.power)
        yield (
            "The baseline's gain assumes that a network shares as much between visits as within "
            f"one. If it shares half as much, the power is {power}."
        )


def _costs(plan: Plan, costing: Costing) -> str:
    designs = {
        "planned": costing.planned,
        "planned, equal sizes": costing.equal_size_plan,
        "cheapest, equal sizes": costing.cheapest,
        "best within budget": costing.within_budget,
    }
    currency = shorten(plan.study.costs.currency or "", 12)
    rows = [["Design", "Members", "Intervention", "Control", "Power", f"Cost {currency}".strip()]]
    for name, design in designs.items():
        if design:
            arms = map(n.count, (design.enrolment.intervention, design.enrolment.control))
            power = n.power(design.power, plan.study.design.power, design.reaches_target)
            rows.append([name, n.given(design.members), *arms, power, n.money(design.cost)])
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
    for other in plan.other_outcomes:
        if plan.sizing and (power := plan.sizing.other_powers.get(other.number)):
            notes.append(f"Simulated power for {shorten(other.name, 60)}: {n.rate(power.value)}.")
    for test, result in check.tests.items():
        stated = plan.tests[test]
        formula = n.power(stated.power, plan.study.design.power, stated.reaches_target)
        rows.append([_name(plan, test), formula, *rate(result.power), *rate(result.type_1_error)])
        notes += [f"{test} test, {note}" for note in messages.simulation_notes(result)]
    return paragraphs(table(rows), prose(notes))
