"""Read the wanted columns of a data file, keeping each cell's type."""

import contextlib
import hashlib
import itertools
import operator
import warnings
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from egoreport.errors import EgoreportError, InputError
from egoreport.pilot import header, readers
from egoreport.pilot.columns import Column, CommaRows, Table
from egoreport.pilot.ids import joined
from egoreport.pilot.readers import cells
from egoreport.pilot.readers.cells import MAX_ROWS, Cell, Reading, Row, Rows, text_of, too_long
from egoreport.pilot.readers.frames import Wanted
from egoreport.pilot.request import NUMBERS, Request
from egoreport.pilot.source import Source
from egoreport.text import shorten

_MAX_CELLS = 20_000_000
_WHOLE_ROWS = 500
_BATCH = 1000


def read_table(source: Source, request: Request) -> Table:
    """Find the header row that names every wanted column, and return what lies under it."""
    heads: list[Row] = []
    with opened(source, Wanted(partial(header.is_wanted, request)), request.sheet) as readings:
        for reading in readings:
            if headings := _find_header(reading, request, heads):
                table = _collect(source, reading, headings, request)
                others = (r.sheet for r in readings if r.sheet and _find_header(r, request, []))
                sheets = [reading.sheet, *others] if reading.sheet else []
                data = source.data
                sha256 = hashlib.sha256(data).hexdigest() if isinstance(data, bytes) else ""
                return replace(table, sha256=sha256, sheets=sheets)
    raise header.no_header(request, heads, source)


@contextlib.contextmanager
def opened(source: Source, wanted: Wanted, sheet: str | None) -> Iterator[Iterator[Reading]]:
    """Give the ways to read the data, and turn a library's failure into a refusal."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The readers remark on styles, which do not matter.
            yield readers.readings(source.data, source.name, wanted, sheet)
    except (EgoreportError, MemoryError):
        raise
    except Exception as error:  # Each library has its own exceptions for a damaged file.
        raise InputError(
            f"{source.name} is damaged, or is not a CSV, TSV, spreadsheet, R, Stata, SPSS or SAS "
            f"file ({shorten(str(error), 80)}). Open it and save it again as CSV or .xlsx."
        ) from None


def _find_header(reading: Reading, request: Request, heads: list[Row]) -> Row | None:
    """Read up to the header and return it. The rows that are not it are added to ``heads``."""
    for number, row in itertools.islice(reading.rows, header.HEADER_WITHIN):
        if header.is_header(request, row):
            return row
        heads.append(row)
        if number == 0:  # The file keeps its names apart from its rows.
            break
    return None


class Gatherer:
    """Gathers some columns of the rows. Each distinct cell is stored once."""

    def __init__(self, headings: Row, places: list[int]) -> None:
        self.headings, self.places = headings, places
        self.numbers: list[dict[Cell, int]] = [
            defaultdict(itertools.count().__next__) for _ in places
        ]
        self.codes = [array("i") for _ in places]

    def add(self, rows: list[Row]) -> None:
        for place, numbers, codes in zip(self.places, self.numbers, self.codes, strict=True):
            codes.extend([numbers[row[place]] for row in rows])

    def columns(self) -> dict[int, Column]:
        return {
            place: Column.of(text_of(self.headings[place]), list(numbers), np.array(codes))
            for place, numbers, codes in zip(self.places, self.numbers, self.codes, strict=True)
        }


def _collect(source: Source, reading: Reading, headings: Row, request: Request) -> Table:
    name = source.name
    named, members = header.positions(request, headings, name)
    places = list(dict.fromkeys(itertools.chain(*named.values(), members)))
    spare = [at for at in range(len(headings)) if at not in places][: cells.SAMPLED_COLUMNS]
    wanted, others, numbers = Gatherer(headings, places), Gatherer(headings, spare), array("i")
    first = list(itertools.islice(reading.rows, _WHOLE_ROWS))
    rows = _filled(
        name, reading._replace(rows=itertools.chain(first, reading.rows)), headings, places
    )
    while batch := list(itertools.islice(rows, _BATCH)):
        if len(numbers) < cells.SAMPLED_ROWS:
            others.add([row for _, row in batch])
        wanted.add([row for _, row in batch])
        numbers.extend([number for number, _ in batch])
        if len(numbers) > MAX_ROWS:
            raise too_long(name)
        if len(numbers) * len(places) > _MAX_CELLS:
            raise InputError(f"{name} has over {_MAX_CELLS:,} cells, the limit. Use a sample.")
    columns = wanted.columns()
    filters = [columns[at] for at in named.pop("where", ())]
    numeric = [at for option, (at, *_) in named.items() if option in NUMBERS] + members
    table = Table(
        name=name,
        rows=np.array(numbers),
        columns={option: joined([columns[at] for at in ats]) for option, ats in named.items()},
        members=[columns[at] for at in members],
        filters=filters,
        others=list(others.columns().values()),
        commas=CommaRows(headings, first, numeric) if reading.delimiter == "," else None,
        delimiter=reading.delimiter,
        suggest=partial(source.suggest, request),
    )
    # Files joined end to end repeat their header.
    read = [columns[at] for at in itertools.chain(*named.values(), members)]
    blank = np.logical_and.reduce([column.equals("") for column in read])
    again = np.logical_and.reduce([column.equals(column.name) for column in read])
    if (blank | again).all():
        raise InputError(f"{name} has no rows under its header. Check the file.")
    return table.only(~blank & ~again)


def _filled(name: str, reading: Reading, headings: Row, places: list[int]) -> Rows:
    """Return the rows that have any wanted cell, none of them shorter than the header."""
    width, pick = len(headings), operator.itemgetter(*places)
    blank = pick([""] * width)
    for number, row in reading.rows:
        if number > 3 * MAX_ROWS:  # Blank rows take time too.
            raise too_long(name)
        if len(row) < width:
            row = [*row, *[""] * (width - len(row))]
        if pick(row) == blank:
            continue
        if len(row) > width and reading.delimiter and any(map(text_of, row[width:])):
            raise InputError(
                f"{name}, row {number}: has {len(row)} cells under a header of {width}. If "
                "decimal commas split its numbers, save the file with semicolons or as .xlsx. "
                "If text holds the delimiter, put it in quotes."
            )
        yield number, row
