"""A pilot in the terminal: what was read, then what was estimated."""

import math
from collections.abc import Iterator

from egoreport.pilot.account import Bar, Group
from egoreport.pilot.estimate import Pilot
from egoreport.pilot.models.sample import Effect
from egoreport.present import numbers as n
from egoreport.present import terminal
from egoreport.present.pilots.remarks import assumptions, shown, with_interval
from egoreport.text import shorten

Pairs = Iterator[tuple[str, str]]

_LONGEST_BAR = 30
_MOST_REASONS = 6


def pilot_text(pilot: Pilot) -> str:
    """Return what ``egoreport pilot`` prints."""
    fuller = pilot.account.fuller_command
    return terminal.paragraphs(
        "  What was read",
        terminal.settings(list(_read(pilot))),
        _groups(pilot),
        _histogram(pilot.account.values),
        terminal.prose(f"Assumed: {text}" for text in assumptions(pilot)),
        fuller and "  Other columns seem to give the roles or the arms. To use them:" + fuller,
        f"  Pilot data: {pilot.kind.method}",
        terminal.settings(list(_estimates(pilot))),
    )


def _read(pilot: Pilot) -> Pairs:
    account = pilot.account
    rows = "outcomes" if pilot.request.is_by_network else "rows"
    if account.sheets:
        yield "sheet", shorten(account.sheets[0])
    yield f"{rows} used", n.count(account.used)
    yield f"{rows} dropped", _reasons(account.dropped, "with no outcome")
    if account.skipped:
        yield "rows skipped", _reasons(account.skipped, "others")
    yield "event" if pilot.request.is_time_to_event else "outcome", _range(*account.outcome_range)
    if account.time_range:
        yield "exposure" if pilot.request.exposure else "time", _range(*account.time_range)


def _groups(pilot: Pilot) -> str:
    """Return the table by role and arm. With visits, all but the people are counts of rows."""
    has_events, has_time = bool(pilot.kind.level_key), bool(pilot.account.time_range)
    head = ["Events", *["Time"] * has_time] if has_events else ["Mean"]
    used = "Visits used" if pilot.request.visit else "Used"

    def row(group: Group) -> list[str]:
        dropped = ", ".join(f"{n.count(rows)} ({why})" for why, rows in group.dropped.items())
        mean = n.figures(group.total / group.used) if group.used else "-"
        found = [n.count(group.total), *[n.given(group.time)] * has_time] if has_events else [mean]
        name = ", ".join(filter(None, (group.role, group.arm))) or "everyone"
        return [name, n.count(group.people), dropped or "0", n.count(group.used), *found]

    rows = map(row, pilot.account.groups)
    return terminal.table([["Group", "People", "Dropped", used, *head], *rows])


def _reasons(counts: dict[str, int], what: str) -> str:
    if not counts:
        return "0"
    parts = [f"{why} ({n.count(count)})" for why, count in counts.items()]
    listed = ", ".join(parts[:_MOST_REASONS] + ["..."] * (len(parts) > _MOST_REASONS))
    return f"{n.count(sum(counts.values()))} {what}: {listed}"


def _range(low: float, high: float) -> str:
    return f"{n.given(low)} to {n.given(high)}"


def _histogram(bars: list[Bar]) -> str:
    names = [
        _range(bar.low, bar.high)
        if bar.low < bar.high
        else f"{n.given(bar.low)} {shorten(bar.label, 24)}".strip()
        for bar in bars
    ]
    most, width = max(bar.rows for bar in bars), max(12, *map(len, names))
    return "\n".join(
        f"  {name:>{width}}  {'#' * math.ceil(_LONGEST_BAR * bar.rows / most)} {n.count(bar.rows)}"
        for name, bar in zip(names, bars, strict=True)
    )


def _estimates(pilot: Pilot) -> Pairs:
    found, kind, sizes = pilot.fit.components, pilot.kind, pilot.account.member_counts
    unit = pilot.account.time_unit
    per = "in a unit of time" if unit == "period" else f"a {unit}"
    yield "networks", n.count(pilot.networks)
    yield "participants", n.count(pilot.participants)
    yield "members (networks)", ", ".join(f"{size} ({n.count(k)})" for size, k in sizes.items())
    if kind.has_variance:
        yield "variance", f"{n.figures(found.variance, 4)} (total)"
    if found.icc is not None and found.icc_interval:
        yield "icc", with_interval(found.icc, *found.icc_interval)
    if found.visit_correlation is not None:
        yield "visit correlation", f"{n.figures(found.visit_correlation)} ({pilot.visits} visits)"
    for group, level in pilot.levels.items() if kind.level_key else ():
        group = group.replace("_", " ")
        if kind.level_key == "control_risk":
            yield f"{group} risk", n.percent(level, 3)
        else:
            yield f"{group} rate", f"{n.figures(level)} {per}"
    for key in ("dispersion", "follow_up"):
        if key in pilot.fit.inputs:
            yield key.replace("_", "-"), n.derived(pilot.fit.inputs[key])
    yield from _comparisons(pilot)
    if pilot.by_role and pilot.by_role is not pilot.fit:
        own = pilot.by_role.components
        variance = f"variance {n.figures(own.variance, 4)}, " * kind.has_variance
        yield "separate model", f"{variance}icc {n.figures(own.icc or 0)}, for the study file"


def _comparisons(pilot: Pilot) -> Pairs:
    def line(effect: Effect | None) -> str:
        return with_interval(*shown(pilot, effect)) if effect else "cannot be estimated"

    ratio = pilot.kind.scale != "difference"
    word = pilot.kind.scale.replace("_", " ") if ratio else "effect"
    for name, effect in pilot.effects.items():
        yield f"{name} {word}", line(effect) + ", pooled" * pilot.has_clear_gap
    for name, effect in pilot.separate.items() if pilot.has_clear_gap else ():
        yield f"{name} {word}", line(effect) + ", separate"
    if pilot.index_gap:
        sign = "over" if ratio else "minus"
        yield "index gap", f"{line(pilot.index_gap)}, untreated indexes {sign} members"
