"""Estimate a study's inputs from pilot data."""

import sys
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from egoreport import files
from egoreport.api.reading import PathLike, as_path, parse_study
from egoreport.api.result import Result
from egoreport.api.studies import plan
from egoreport.errors import InputError, Problem

if TYPE_CHECKING:
    from pandas import DataFrame

    from egoreport.pilot.estimate import Pilot

# What a pilot's study file holds beside its estimates, for the investigator to decide.
_CHOICES = ("design.model", "design.primary", "design.power")


def estimate_pilot(
    data: "PathLike | DataFrame",
    *,
    network: str | Iterable[str] = (),
    outcome: str | None = None,
    role: str | None = None,
    arm: str | None = None,
    type: str | None = None,
    exposure: str | None = None,
    time: str | None = None,
    start: str | None = None,
    end: str | None = None,
    event: str | None = None,
    censored: str | None = None,
    follow_up: float | str | None = None,
    person: str | Iterable[str] | None = None,
    visit: str | None = None,
    measured: str | None = None,
    contacts: str | None = None,
    cases: str | None = None,
    index_outcome: str | None = None,
    member_outcomes: str | Iterable[str] = (),
    index_label: str | int | None = None,
    intervention_label: str | int | None = None,
    event_label: str | int | None = None,
    where: str | Iterable[str] = (),
    missing: str | float | Iterable[str | float] = (),
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    output: PathLike | None = None,
) -> Result:
    """Estimate a study's inputs from pilot data.

    The keywords are the options of ``egoreport pilot``. Name the outcome in one of four ways: by
    ``outcome``; by a time and an event; by ``contacts`` and ``cases``; or by ``index_outcome`` and
    ``member_outcomes``.

    Parameters
    ----------
    data : path or pandas.DataFrame
        A CSV, TSV, spreadsheet, R, Stata, SPSS or SAS file, or a data frame, which is not changed.
    network : str or list of str
        The column of network ids, which is always needed. Several columns make one id.
    outcome : str, optional
        The column of outcomes. It is binary if it holds 1/0, yes/no or positive/negative.
    role : str, optional
        The column that tells each network's index from its members.
    arm : str, optional
        The column with each network's arm. The effects are estimated only if it is given.
    type : {"continuous", "binary", "count", "time_to_event"}, optional
        The type of the outcome. Counts need it, and the others are recognised.
    exposure : str, optional
        The column with the time over which each count was made.
    time : str, optional
        The column with the time to the event, or to censoring.
    start, end : str, optional
        The columns with the dates on which follow-up began and ended, in place of ``time``.
    event : str, optional
        The column that says whether the event happened.
    censored : str, optional
        In place of ``event``, a column in which 1 means censored and 0 means the event.
    follow_up : float, optional
        For a time to event, how long those with no event and no time were followed. For counts
        with an ``exposure``, the follow-up at which to give the ICC, which is otherwise the mean.
    person : str or list of str, optional
        The column of people's ids, if each has a row for every visit. Several make one id.
    visit : str, optional
        The column with each visit's name, number or date.
    measured : {"both", "members", "indexes"}, optional
        Whose outcome was sought. By default it is both, but for a role whose outcome never varies.
    contacts, cases : str, optional
        With a row for each network, its number of members and how many of them had the event.
    index_outcome : str, optional
        With a row for each network, the column with its index's outcome.
    member_outcomes : str or list of str, optional
        With a row for each network, the members' columns: names, or patterns with ``*`` and ``?``.
    index_label, intervention_label, event_label : str or int, optional
        The value that marks an index, the intervention arm or the event, if it is not a usual one.
    where : str or list of str, optional
        The rows to keep, as ``"status=enrolled"`` or ``"site!=3"``.
    missing : str, float or list, optional
        Codes that mean no value, such as ``-99``. Blanks, ``NA`` and ``.`` always do.
    decimal : {".", ","}, optional
        The decimal mark, if numbers that are written as text leave it unclear.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, if the dates leave it unclear.
    sheet : str, optional
        The sheet of a workbook, or the data frame in an R workspace. By default it is the first
        that has the columns.
    output : path, optional
        Where to write a study file with the estimates. An existing file is never replaced.

    Returns
    -------
    Result
        A mapping with the keys of ``pilot --json``, such as ``variance``, ``icc``, ``icc_interval``
        and ``warnings``. It prints as the command does.

    Raises
    ------
    InputError
        If the options do not fit the data, or the data cannot be those of a trial.

    Examples
    --------
    A made-up pilot of six households, each with an index and two contacts:

    >>> import egoreport
    >>> import pandas as pd
    >>> data = pd.DataFrame(
    ...     {
    ...         "household": sorted("ABCDEF" * 3),
    ...         "role": ["index", "contact", "contact"] * 6,
    ...         "score": [5, 7, 4, 8, 9, 6, 4, 3, 6, 7, 5, 8, 6, 4, 5, 9, 7, 6],
    ...     }
    ... )
    >>> pilot = egoreport.estimate_pilot(data, network="household", role="role", outcome="score")
    >>> round(pilot["variance"], 2), round(pilot["icc"], 2)
    (3.25, 0.35)
    """
    options = {name: value for name, value in locals().items() if name not in ("data", "output")}

    from egoreport.pilot.estimate import estimate
    from egoreport.pilot.request import Request
    from egoreport.pilot.source import Source
    from egoreport.present.pilots.record import pilot_record
    from egoreport.present.pilots.text import pilot_text

    pandas = sys.modules.get("pandas")  # Whoever has a data frame has imported it.
    if pandas and isinstance(data, pandas.DataFrame):
        source = Source.of_frame(data)
    else:
        source = Source.of_path(as_path(data, "data"))
    pilot = estimate(source, Request.of(**options))
    record = pilot_record(pilot)
    if output is not None:
        text, warnings = _study_that_builds(pilot)
        files.write_new(Path(output), text.encode())
        record["warnings"] += warnings
    return Result(record, pilot_text(pilot))


def upload_columns(data: bytes, name: str, options: Mapping[str, object] = {}) -> dict[str, Any]:
    """Return an uploaded file's columns and a guess at its options, for the page.

    ``columns`` has each one's ``name`` and first distinct ``values``. ``candidates`` has, for each
    option that names a column, those that fit, the likeliest first. ``options`` are those given,
    completed by guesses, and ready for ``upload_estimates``. ``sheet`` is the one of ``sheets``
    that was read.
    """
    from egoreport.pilot import guesses, profiles
    from egoreport.pilot.columns import distinct
    from egoreport.pilot.preview import preview
    from egoreport.pilot.request import Request
    from egoreport.pilot.source import Source

    request = Request.of(**options)
    found = preview(Source.of_upload(data, name), request.sheet)
    guessed = guesses.complete(request, found.columns).options
    return {
        "sheets": found.sheets,
        "sheet": found.sheet,
        "columns": [{"name": c.name, "values": distinct(c)} for c in found.columns if c.name],
        "candidates": profiles.candidates(found.columns),
        "options": {o: list(v) if isinstance(v, tuple) else v for o, v in guessed.items()},
    }


def upload_estimates(data: bytes, name: str, options: Mapping[str, object]) -> dict[str, Any]:
    """Return what was read from an uploaded file and its estimates, for the page. Nothing is kept.

    It has the keys of ``pilot --json``, and three more. ``text`` is the printout. ``study`` has the
    estimates and their sources by their dotted keys in a study file. ``effects`` has the pilot's
    effects likewise, kept apart because they are seldom fit to plan on.
    """
    from egoreport.pilot.estimate import estimate
    from egoreport.pilot.request import Request
    from egoreport.pilot.source import Source
    from egoreport.present.pilots.record import pilot_record
    from egoreport.present.pilots.study import pilot_study
    from egoreport.present.pilots.text import pilot_text

    pilot = estimate(Source.of_upload(data, name), Request.of(**options))
    tables = tomllib.loads(pilot_study(pilot))
    keys = {
        f"{table}.{key}": value
        for table, values in tables.items()
        if isinstance(values, dict)
        for key, value in values.items()
        if f"{table}.{key}" not in _CHOICES
    }
    effects = {key: keys.pop(key) for key in list(keys) if key.startswith("effects.")}
    return pilot_record(pilot) | {"text": pilot_text(pilot), "study": keys, "effects": effects}


def _study_that_builds(pilot: "Pilot") -> tuple[str, list[str]]:
    """Return the study file, and what to say if a trial cannot be planned on the estimates."""
    from egoreport.present.pilots.study import pilot_study, planned_effects

    text = pilot_study(pilot)
    if not all(planned_effects(pilot).values()) or not (problems := _problems(text)):
        return text, []
    cause = "A trial cannot be planned on the estimates as they are"
    if not pilot.account.only_measured and not _problems(alike := pilot_study(pilot, alike=True)):
        return alike, [
            f"{cause}: {problems[0].key} {problems[0].cause} So the study file gives both roles "
            "the smaller effect. Replace it with the smallest effects that would matter."
        ]
    return text, [
        f"{cause}, so the study file does not build until you change {problem.key}: "
        f"{problem.message}"
        for problem in problems
    ]


def _problems(text: str) -> list[Problem]:
    try:
        plan(parse_study(text), simulation=False)
    except InputError as error:
        return error.problems
    return []
