"""From a data file to the sample that is fitted, with an account of every row."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot import guesses
from egoreport.pilot.account import Account, extent, groups, histogram
from egoreport.pilot.columns import Table
from egoreport.pilot.doubts import commas, dropping, outcomes, people, roles, unused
from egoreport.pilot.events import read_outcome
from egoreport.pilot.layouts import by_person
from egoreport.pilot.models.outcome_types import OUTCOME_TYPES, OutcomeType, is_binary
from egoreport.pilot.models.sample import Sample
from egoreport.pilot.preview import check_request
from egoreport.pilot.records import Records, cluster_sizes, read_records
from egoreport.pilot.request import Request
from egoreport.pilot.selection import select
from egoreport.pilot.source import Source
from egoreport.pilot.summary_rows import find_summary_rows
from egoreport.pilot.tables import read_table
from egoreport.pilot.times import read_times
from egoreport.pilot.values import Values
from egoreport.pilot.visits import about_visits, with_visits
from egoreport.statistics.arrays import Array, Mask
from egoreport.vocabulary import MAX_MEMBERS


@dataclass(frozen=True)
class Data:
    """A pilot's data, read and checked."""

    kind: OutcomeType
    sample: Sample
    account: Account


def read_data(source: Source, request: Request) -> Data:
    """Read the data, or refuse them."""
    check_request(source, request)
    table, skipped, doubts = _people(source, request)
    repeated = people.repeated_people(table)
    records = read_records(table, request, repeated)
    doubts += [*filter(None, [repeated]), *people.about_ids(table, records)]
    sizes = _sizes(table, records)
    unnamed = guesses.unnamed(table.others, records.network, records.person, request)
    doubts += unused.about_columns(table, records, unnamed, request)

    only_measured, about_roles = _only_measured(table, records, request)
    measured = np.ones(table.rows.size, dtype=bool)
    if only_measured:
        measured = np.asarray(records.is_index == (only_measured == "indexes"))
    if not measured.any():
        raise InputError(f"{table.name}: no row is one of the {only_measured}. Check --measured.")
    if request.role or request.index_outcome:
        skipped["the role that is not measured"] = int((~measured).sum())
    table = table.only(measured)

    outcome, notices = read_outcome(table, request)
    kind = _kind(table, outcome, request)
    doubts += about_roles
    doubts += outcomes.about_values(
        table, outcome, "event" if request.is_time_to_event else "outcome"
    )
    times = read_times(table, outcome.numbers, request)
    seen, timed = ~np.isnan(outcome.numbers), ~np.isnan(times.numbers)
    rows, used = _rows(records, measured, outcome.numbers, times.numbers), seen & timed
    if request.visit:
        rows, how_numbered = with_visits(table, rows, used, request)
        notices += how_numbered
        doubts += about_visits(table.only(used), rows.only(used))
    sample = rows.only(used)

    lacking = "no exposure" if request.exposure else "no time"
    reasons = {"no outcome": ~seen, lacking: seen & ~timed}
    dropped = outcome.absent() + Counter({lacking: int(reasons[lacking].sum())})
    account = Account(
        name=table.name,
        sha256=table.sha256,
        sheets=table.sheets,
        used=sample.outcome.size,
        dropped=dict(dropped.most_common()),
        skipped={why: count for why, count in skipped.items() if count},
        values=histogram(sample.outcome, outcome.labels),
        outcome_range=extent(sample.outcome),
        time_range=extent(sample.time) if request.is_time_to_event or request.exposure else None,
        time_unit=times.unit,
        member_counts=sizes,
        without_index=_without_index(records, only_measured),
        groups=groups(rows, reasons, roles=records.is_index is not None, arms=bool(request.arm)),
        only_measured=only_measured,
        fuller_command=table.suggest(**unnamed) if unnamed else "",
        doubts=[*doubts, *times.warnings, *dropping.about_dropping(rows, used)],
        notices=notices + times.notices,
    )
    return Data(kind, sample, account)


def _people(source: Source, request: Request) -> tuple[Table, dict[str, int], list[str]]:
    """Return the people's rows, the numbers of other rows by their kind, and the doubts so far."""
    whole = read_table(source, request)
    chosen, doubts = select(whole, request)
    extra = find_summary_rows(chosen, request)
    table = chosen.only(~extra.headings & ~extra.summaries)
    if not table.rows.size:
        raise InputError(f"{table.name} has no people under its header. Check the file.")
    doubts += [*extra.doubts(chosen), *commas.about_commas(table)]
    skipped = {
        "left out by --where": whole.rows.size - chosen.rows.size,
        "more headings": int(extra.headings.sum()),
        "summaries": int(extra.summaries.sum()),
    }
    table, about_layout = by_person(table, request)
    return table, skipped, doubts + about_layout


def _only_measured(
    table: Table, records: Records, request: Request
) -> tuple[str | None, list[str]]:
    """Return the one role that is measured, if the options or the data say so, and why."""
    if request.only_measured or records.is_index is None:
        return request.only_measured, []
    column = table.columns[request.outcome_option if request.is_time_to_event else "outcome"]
    found = roles.constant_role(column, records.is_index, request)
    if found is None:
        return None, []
    if request.measured or not found.without_exception:
        return None, [
            f"{found.cause}. Such a role says little of the variance, and makes the ICC too low. "
            f"To leave it out, use --measured {found.measured}."
            + table.suggest(measured=found.measured)
            * bool(request.role)
        ]
    return found.measured, [
        f"{found.cause}. A role whose outcome never varies is not measured, so the estimates are "
        f"from the {found.measured} alone, as with --measured {found.measured}."
    ]


def _kind(table: Table, outcome: Values, request: Request) -> OutcomeType:
    """Return the outcome's type, and refuse the values that it cannot have."""
    numbers = outcome.numbers
    absent = np.isnan(numbers)
    found = "binary" if (is_binary(numbers) | absent).all() else "continuous"
    kind = OUTCOME_TYPES["time_to_event" if request.is_time_to_event else request.type or found]
    table.refuse_cells(outcome.column, ~absent & ~kind.allows(numbers), kind.rule)
    return kind


def _rows(records: Records, measured: Mask, outcome: Array, time: Array) -> Sample:
    def known(column: Any, kind: type) -> Any:
        return np.zeros(outcome.size, dtype=kind) if column is None else column[measured]

    return Sample(
        records.network[measured],
        records.person[measured],
        np.zeros(outcome.size, dtype=np.intp),
        known(records.is_index, bool),
        known(records.treated, bool),
        outcome,
        time,
    )


def _sizes(table: Table, records: Records) -> dict[int, int]:
    """Count the networks with each number of members, whether or not those have an outcome."""
    sizes = cluster_sizes(records.network, records.person)
    if records.is_index is None:
        sizes -= 1
    else:
        rows = ~records.is_index
        sizes = cluster_sizes(records.network[rows], records.person[rows], sizes.size)
    if sizes.max() > MAX_MEMBERS:
        raise InputError(
            f"{table.name}: a network has over {MAX_MEMBERS:,} members, the limit. Check --network."
        )
    counts = np.bincount(sizes)
    return {int(size): int(counts[size]) for size in np.flatnonzero(counts)}


def _without_index(records: Records, only_measured: str | None) -> int:
    if records.is_index is None or only_measured == "members":
        return 0
    return int((np.bincount(records.network, records.is_index) == 0).sum())
