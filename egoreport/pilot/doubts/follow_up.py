"""Doubts about times to an event: what the times are, and which rows are the censored ones."""

import re
from collections.abc import Iterator

import numpy as np

from egoreport.pilot import profiles
from egoreport.pilot.columns import Table, name_of
from egoreport.pilot.doubts.dropping import differ
from egoreport.pilot.request import Request
from egoreport.pilot.values import label_of, number_in
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import shorten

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
    censored = int(lacking.sum()), int((event == 0).sum())
    events = int(np.isnan(time[event == 1]).sum()), int((event == 1).sum())
    is_tied = censored[0] * events[1] > events[0] * censored[1] and differ([censored, events])
    if is_tied or censored[0] > max(2, censored[1] / 2):
        yield (
            f"{censored[0]:,} of the {censored[1]:,} people with no event have no time, "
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
    if sign := _sign_of_censoring(table, np.where(known, event, np.nan), time, request):
        remedy = _swap(table, event, request)
        yield f"{sign} If those rows are censored, the hazard is wrong. {remedy}"


def about_day_numbers(table: Table, time: Array, option: str) -> Iterator[str]:
    """Return a doubt if the times lie close together and far from 0, as the numbers of days do."""
    known = time[time > 0]
    low, high = np.quantile(known, [0.05, 0.95]) if known.size else (0, 0)
    if _LEAST_DAY_NUMBER < low < high < 1.5 * low:
        yield (
            f"The {option} runs from {known.min():.10g} to {known.max():.10g}. Those look like "
            "dates, which spreadsheets and other programs store as day numbers, and not like "
            f"lengths of time. If so, the estimates are wrong. {remedy_for_dates(table, option)}"
        )


def remedy_for_dates(table: Table, option: str) -> str:
    """Return what to do when the column of times holds dates."""
    if option == "exposure":
        return "Subtract the date on which each count began, and give the difference."
    end = table.columns["time"].name
    starts = profiles.fitting("start", table.others)[:1]
    return (
        "Give the dates on which follow-up began and ended with --start and --end, in place of "
        "--time." + "".join(table.suggest(time=None, start=s.name, end=end) for s in starts)
    )


def _sign_of_censoring(table: Table, event: Array, time: Array, request: Request) -> str:
    """Return why the events seem to be the censored, if they do. Events come early, as a rule."""
    column = table.columns[request.outcome_option]
    name, events, censored = shorten(column.name), time[event == 1], time[event == 0]
    if not (events.size and censored.size) or label_of(column[(event == 0).argmax()]) == "censored":
        return ""
    end = 0.95 * np.quantile(time[~np.isnan(event)], 0.9)
    late, lasted = int((events >= end).sum()), int((censored >= end).sum())
    if late >= max(5, 0.25 * events.size, 2 * lasted) and lasted < censored.size:
        return (
            f'{late:,} of the {events.size:,} events in "{name}" fall at the end of follow-up, '
            "where those with no event usually are."
        )
    early = int((censored < events.min()).sum())
    if early >= max(8, 0.4 * censored.size) and events.size >= 10:
        return (
            f'The events in "{name}" all come late, as censoring does: {early:,} of the other '
            f"{censored.size:,} people leave before the first of them."
        )
    # Some files call the column of events "cens", so the data may overrule the name.
    is_named = re.search(profiles.NAMES["censored"], profiles.words_of(column.name))
    if is_named and not request.gives("censored", "event_label") and lasted < max(5, 2 * late):
        return f'The events were read from "{name}", whose name suggests a flag for censoring.'
    return ""


def _swap(table: Table, event: Array, request: Request) -> str:
    """Return how to make the other rows the events."""
    column = table.columns[request.outcome_option]
    if request.censored:
        return "Give the column to --event." + table.suggest(censored=None, event=column.name)
    if request.event_label is None and number_in(column[(event == 1).argmax()]) != 2:
        return "Give the column to --censored." + table.suggest(event=None, censored=column.name)
    other = name_of(column[(event == 0).argmax()])
    return "Name the other value with --event-label." + table.suggest(event_label=other)
