"""The tables of results, cell by cell as they are printed."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from egoreport.planning.appendix import key_scenarios
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import TestResult
from egoreport.present import numbers as n
from egoreport.report import rounding
from egoreport.report.scenario_tables import NO_VALUE, Row
from egoreport.report.views.outcomes import Margin, Outcome, null_of
from egoreport.vocabulary import Test


@dataclass(frozen=True)
class Crosstab:
    """Results by ``row_axes`` and, unless there is one column, by ``column_axis``."""

    row_axes: list[str]
    column_axis: str | None
    column_levels: list[str]
    rows: list[Row]

    @property
    def has_gaps(self) -> bool:
        """Whether a scenario has no result."""
        return any(text == NO_VALUE for row in self.rows for text, _ in row.cells)


@dataclass(frozen=True)
class TestRow:
    """One test. ``networks`` is for one comparison, before its arms are rounded up."""

    name: Test
    is_primary: bool
    can_succeed: bool
    margin: Margin | None
    design_effect: str
    networks: str
    power: str
    simulated: str
    interval: str
    error: str
    detectable: str
    multiple: str
    members: str
    ratio: str
    best_allocation: str
    at_best: str


def key_tables(appendix: Appendix, outcome: Outcome) -> dict[str, Crosstab]:
    """Return the table of "networks" and that of "detectable" effects, if they have any value."""
    plan = appendix.plan
    with_icc = appendix.varies_icc
    sizes = key_scenarios.enrolments(plan, with_icc)
    effects = key_scenarios.detectable_effects(plan, with_icc)

    def size(at: tuple[int, ...]) -> str:
        return NO_VALUE if math.isnan(sizes.values[at]) else n.count(sizes.values[at])

    def detectable(at: tuple[int, ...]) -> str:
        if any(math.isnan(table.values[at]) for table in effects.values()):
            return NO_VALUE
        return "; ".join(
            outcome.effects[role].form.beyond(
                plan.inputs.roles[role].write(float(table.values[at])), null_of(plan, role)
            )
            for role, table in effects.items()
        )

    tables = {
        "networks": _crosstab(sizes, size, outcome),
        "detectable": _crosstab(next(iter(effects.values())), detectable, outcome),
    }
    return {
        name: table
        for name, table in tables.items()
        if any(text != NO_VALUE for row in table.rows for text, _ in row.cells)
    }


def _crosstab(
    table: key_scenarios.Table, cell: Callable[[tuple[int, ...]], str], outcome: Outcome
) -> Crosstab:
    """Set the last axis across the page, and the others down it."""
    forms: dict[str, Callable[[float], str]]
    forms = {str(effect.test): effect.form.cell for effect in outcome.effects.values()}
    forms |= {"icc": rounding.coefficient, "control_risk": rounding.share, "networks": n.count}
    labels = [[*map(forms.get(name, n.given), levels)] for name, levels in table.axes.items()]
    *down, across = table.axes
    if not down:
        cells = [[(cell((at,)), (at,) == table.planned)] for at in range(len(labels[0]))]
        return Crosstab([across], None, [], [*map(Row, ([label] for label in labels[0]), cells)])
    rows = [
        Row(
            [labels[axis][level] for axis, level in enumerate(at)],
            [(cell((*at, i)), (*at, i) == table.planned) for i in range(len(labels[-1]))],
        )
        for at in itertools.product(*(range(len(each)) for each in labels[:-1]))
    ]
    return Crosstab(down, across, labels[-1], rows)


def rows_of_tests(plan: Plan, outcome: Outcome) -> list[TestRow]:
    """Return a row for each test, the primary one first."""
    primary = plan.study.design.primary
    return [_test_row(plan, outcome, test) for test in sorted(plan.tests, key=primary.__ne__)]


def _test_row(plan: Plan, outcome: Outcome, test: Test) -> TestRow:
    result, target = plan.tests[test], plan.study.design.power
    check = plan.check.tests[test] if plan.check else None
    power, error = (check.power, check.type_1_error) if check else (None, None)
    own = next((effect for effect in outcome.effects.values() if effect.test == test), None)
    best = result.optimal_allocation

    def shown(value: float | None, show: Callable[[float], str]) -> str:
        return NO_VALUE if value is None or not result.can_succeed else show(value)

    simulated, *ends = (
        rounding.simulated(power.value, target, power.interval) if power else [NO_VALUE]
    )
    errors = [*map(n.rate, (error.value, *error.interval))] if error else []

    return TestRow(
        name=test,
        is_primary=test == plan.study.design.primary,
        can_succeed=result.can_succeed,
        margin=own.margin if own else None,
        design_effect=shown(result.design_effect, rounding.design_effect),
        networks=shown(result.required_networks, n.count),
        power=shown(
            result.power if plan.formula_trusted else None,
            lambda value: rounding.power(value, target, result.reaches_target),
        ),
        simulated=simulated,
        interval=" to ".join(ends),
        error="{} ({} to {})".format(*errors) if errors else NO_VALUE,
        detectable=(own and own.detectable) or NO_VALUE,
        multiple=shown(result.detectable_scale, lambda value: "×" + n.factor(value)),
        members=_members(plan, test, result),
        ratio=shown(result.ratio_to_primary, lambda value: n.figures(value, 3)),
        best_allocation=shown(best, lambda share: n.odds(min(max(round(share, 2), 0.01), 0.99))),
        at_best=shown(result.networks_at_optimal_allocation, n.count),
    )


def _members(plan: Plan, test: Test, result: TestResult) -> str:
    if not result.can_succeed or (test == "individual" and plan.study.design.model == "separate"):
        return NO_VALUE
    if result.required_members:
        return n.count(result.required_members)
    return "none" if result.fewest_networks else NO_VALUE


@dataclass(frozen=True)
class GroupRow:
    """One group of one comparison, with its expected events."""

    name: str
    networks: str
    people: str
    events: str


def rows_of_groups(plan: Plan) -> list[GroupRow]:
    """Return a row for each group, if the outcome is one of events."""
    enrolment, rows = plan.enrolment, []
    members = enrolment.members / enrolment.networks
    for group, events in plan.expected_events.items():
        networks = enrolment.control if group.startswith("control") else enrolment.intervention
        each = (not group.endswith("members")) + (not group.endswith("indexes")) * members
        rows.append(
            GroupRow(group, n.count(networks), n.count(networks * each), n.decimals(events, 1))
        )
    return rows
