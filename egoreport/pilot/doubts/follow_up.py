"""Doubts about times to an event: what the times are, and which rows are the censored ones."""

import re
from collections.abc import Iterator

import numpy as np

from egoreport.pilot import guesses
from egoreport.pilot.columns import Table, name_of, shown
from egoreport.pilot.request import Request
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import fold, shorten

# R, Stata, SAS and spreadsheets all number the days since 1998 from above this.
_LEAST_DAY_NUMBER = 10_000


def untimed(event: Array, time: Array) -> Mask:
    """Return who has no event and no time. A time of 0 is none, if none of them has another."""
    censored = event == 0
    zero_is_none = not (time[censored] > 0).any()
    return np.asarray(censored & (np.isnan(time) | ((time == 0) & zero_is_none)))


def doubts(table: Table, event: Array, time: Array, request: Request) -> Iterator[str]:
    """Return the signs that the events and times do not mean what was read."""
    known = ~np.isnan(event) & ~np.isnan(time)
    if not known.any():
        return
    last = float(time[known].max())
    lacking = untimed(event, time)
    if lacking.sum() > max(2, 0.2 * (event == 0).sum()) and not np.isnan(time[event == 1]).all():
        yield (
            f"{lacking.sum():,} of the {(event == 0).sum():,} people with no event have no time, "
            f"in {table.place(lacking)}. Without their time at risk the hazard is too high. If "
            "they were followed to the end, add --follow-up with its length, which is at least "
            f"{last:g}."
        )
    blank = np.isnan(event) & ~np.isnan(time)
    if blank.sum() > 2 and np.ptp(event[known]) == 0:
        yield (
            f"The event column has one value and is otherwise blank, as in {table.place(blank)}. "
            "The blank rows were dropped. If a blank is the other answer, fill it in."
        )
    if (length := request.length_of_follow_up) and last > length:
        yield (
            f"The time in {table.place(time > length)} is longer than --follow-up, {length:g}, "
            "and was kept as it is. Check that both are in one unit."
        )
    yield from _about_censoring(table, event, known & (time >= 0.95 * last), request)


def about_day_numbers(table: Table, time: Array, option: str) -> Iterator[str]:
    """Return a doubt if the times lie close together and far from 0, as the numbers of days do."""
    known = time[time > 0]
    if known.size and (low := known.min()) > _LEAST_DAY_NUMBER and 0 < np.ptp(known) < low / 2:
        yield (
            f"The {option} runs from {low:.10g} to {known.max():.10g}. Those look like dates, "
            "which spreadsheets and other programs store as day numbers, and not like lengths of "
            f"time. If so, the estimates are wrong. {remedy_for_dates(table, option)}"
        )


def remedy_for_dates(table: Table, option: str) -> str:
    """Return what to do when the column of times holds dates."""
    if option == "exposure":
        return "Subtract the date on which each count began, and give the difference."
    end = table.columns["time"].name
    starts = guesses.fitting("start", table.others)[:1]
    return (
        "Give the dates on which follow-up began and ended with --start and --end, in place of "
        "--time." + "".join(table.suggest(time=None, start=s.name, end=end) for s in starts)
    )


def _about_censoring(table: Table, event: Array, at_end: Mask, request: Request) -> Iterator[str]:
    """Return a doubt if the events seem to be the censored: most who reach the end have none."""
    column = table.columns[request.outcome_option]
    events, censored = (int((at_end & (event == value)).sum()) for value in (1, 0))
    piled = events >= max(5, 0.25 * (event == 1).sum(), 2 * censored) and not at_end.all()
    # Some files call the column of events "cens", so the data may overrule the name.
    named = (
        not request.gives("censored", "event_label")
        and re.search(guesses.NAMES["censored"], fold(column.name))
        and censored < max(5, 2 * events)
    )
    if not (piled or named):
        return
    name, other = shorten(column.name), name_of(column[(event == 0).argmax()])
    sign = (
        f'{events:,} of the {(event == 1).sum():,} events in "{name}" fall at the end of '
        "follow-up, where those with no event usually are."
        if piled
        else f'The events were read from "{name}", whose name suggests a flag for censoring.'
    )
    if request.censored:
        remedy = "give the column to --event" + table.suggest(censored=None, event=column.name)
    elif request.event_label is None and not column.where(lambda c: shown(c)[:1] == "2").any():
        remedy = "give the column to --censored" + table.suggest(event=None, censored=column.name)
    else:
        remedy = "name the other value with --event-label" + table.suggest(event_label=other)
    remedy, line, command = remedy.partition("\n")
    yield f"{sign} If those rows are censored, the hazard is wrong: {remedy}.{line}{command}"
