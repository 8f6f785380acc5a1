"""Turn a column's cells into numbers. Only text is parsed: a stored number stays as it is."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Column, Table, shown
from egoreport.pilot.readers.cells import Cell, Coded, Special, text_of
from egoreport.pilot.request import Request
from egoreport.statistics.arrays import Array
from egoreport.text import AmbiguousNumberError, fold, parse_number, shorten

MISSING = {"", "na", "n/a", "#n/a", ".", "nan", "null", "#null!", "<na>", "none", "_"}
YES_NO = {"yes": 1.0, "no": 0.0, "true": 1.0, "false": 0.0, "y": 1.0, "n": 0.0}
# The words for an outcome that mean the same in every study.
ANSWERS = YES_NO | {
    word: answer
    for pair in ("negative positive", "neg pos", "not_detected detected")
    for answer, word in zip((0.0, 1.0), pair.split(), strict=True)
}

_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_LETTERED = re.compile(r"\.[a-z]")  # Stata's and SAS's kinds of missing value, in a text export.
_DECIMALS = {
    mark: re.compile(rf"(^\D*0?|\d{{4}}|[,.]\d{{3}})\{mark}\d+$|\{mark}(\d\d?|\d{{4,}})$")
    for mark in ",."
}
_AMBIGUOUS = (
    'has an ambiguous comma. Add --decimal "," for decimals, or --decimal "." for thousands.'
)
_NO_NUMBER = "is not a number. Correct it, or name it with --missing."
_NOT_YES_OR_NO = "is neither yes nor no. Correct it, or name it with --missing."
_RECODE = " If the outcome is binary, say which word is the event with --event-label."
_DATE = (
    "is a date or a time of day, not a number. A spreadsheet makes one of an entry such as 3.5 or "
    "3-5: format the cell as a number, and type it again."
)


@dataclass(frozen=True)
class Values:
    """A column as numbers, with NaN for none. ``labels`` are the file's, for the numbers kept."""

    column: Column
    numbers: Array
    labels: dict[float, str]
    codes: "MissingCodes"

    def absent(self) -> Counter[str]:
        """Count the rows that have no number, by what they have in its place."""
        empty = self.column.only(np.isnan(self.numbers))
        found: Counter[str] = Counter()
        for cell, count in zip(empty.cells, empty.counts(), strict=True):
            found[_absence(cell)] += int(count)
        return found


class MissingCodes:
    """The words and numbers that ``--missing`` names."""

    def __init__(self, request: Request) -> None:
        self.words = set(map(fold, request.missing))
        self.numbers: list[float] = []
        for code in request.missing:
            with contextlib.suppress(ValueError):
                self.numbers.append(parse_number(code, request.decimal if "," in code else None))

    def has_number(self, value: float) -> bool:
        """Whether a value is a code, to the 7 figures that single precision keeps of it."""
        return any(abs(value - code) <= 1e-7 * abs(code) for code in self.numbers)

    def has_word(self, text: str) -> bool:
        """Whether a word or a label is a code."""
        return bool(text) and fold(text) in self.words

    def is_missing(self, cell: Cell) -> bool:
        """Whether a cell is blank, an error, or a usual or a named code for no value."""
        if isinstance(cell, Special) and cell.kind != "date":
            return True
        text = fold(text_of(cell))
        if text in MISSING or self.words & {text, label_of(cell)} or _LETTERED.fullmatch(text):
            return True
        return bool(self.numbers) and self.has_number(number_in(cell))


def label_of(cell: Cell) -> str:
    """Return a cell as a category: its label if it has one, without case, and 1.0 as 1."""
    labelled = isinstance(cell, Coded) and cell.label and not cell.missing
    text = cell.label if isinstance(cell, Coded) and labelled else text_of(cell)
    return re.sub(r"^(\d+)[.,]0+$", r"\1", fold(text))


def is_called(cell: Cell, name: str) -> bool:
    """Whether a cell has this label, or this code."""
    return label_of(name) in (label_of(cell), label_of(text_of(cell)))


def tally(column: Column, codes: MissingCodes) -> Counter[str]:
    """Count the rows that have each value, whatever its letter case."""
    found: Counter[str] = Counter()
    for cell, count in zip(column.cells, column.counts().tolist(), strict=True):
        if not codes.is_missing(cell):
            found[label_of(cell)] += count
    return found


def number_in(cell: Cell, decimal: str | None = None) -> float:
    """Return the number that a cell seems to hold, or NaN. ``read_values`` is the strict reader."""
    if isinstance(cell, Coded):
        return number_in(cell.value, decimal)
    if isinstance(cell, str):
        with contextlib.suppress(ValueError):
            return parse_number(cell, decimal or ("," if "," in cell else None))
    return cell if isinstance(cell, int | float) else np.nan


def read_values(table: Table, column: Column, request: Request) -> Values:
    """Read a column of numbers or of yes and no, or refuse it with the rows that are neither."""
    reader = _Reader(table, column, request)
    numbers = table.convert(column, reader.read)
    if reader.yes_no:
        table.refuse_cells(column, ~np.isin(numbers, (0, 1)) & ~np.isnan(numbers), _NOT_YES_OR_NO)
    coded = (cell for cell in column.cells if isinstance(cell, Coded) and cell.label)
    labels = {value: cell.label for cell in coded if not np.isnan(value := reader.read(cell))}
    answers = {value: ANSWERS.get(fold(label)) for value, label in labels.items()}
    if set(answers.values()) == {0, 1} and np.isin(numbers[~np.isnan(numbers)], [*answers]).all():
        # The labels say which code is the event, as in 1 = Yes and 2 = No.
        yes = [value for value, answer in answers.items() if answer]
        numbers = np.where(np.isnan(numbers), np.nan, np.isin(numbers, yes))
        labels = {float(value in yes): label for value, label in labels.items()}
    return Values(column, numbers, labels, reader.codes)


class _Reader:
    def __init__(self, table: Table, column: Column, request: Request) -> None:
        self.codes = MissingCodes(request)
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        self.decimal = request.decimal or _decimal_mark(texts, table)
        self.words = {fold(text) for text in texts if text[:1].isalpha()}
        self.words -= MISSING | self.codes.words
        self.yes_no = False
        if answers := self.words & set(ANSWERS):
            # Where words and other numbers are mixed, the rarer kind is the mistake.
            words = column.where(lambda cell: fold(shown(cell)) in answers).sum()
            self.yes_no = words >= column.where(self._is_other_number).sum()

    def read(self, cell: Cell) -> float:
        if isinstance(cell, str):
            value = self._parse(cell)
        elif isinstance(cell, Coded):
            absent = cell.missing or self.codes.has_word(cell.label)
            return np.nan if absent else self.read(cell.value)
        elif isinstance(cell, Special):
            is_date = cell.kind == "date" and not self.codes.has_word(cell.text)
            return _refuse(_DATE) if is_date else np.nan
        else:
            value = cell
        if abs(value) >= 1e50:
            raise ValueError("is too large to be an outcome. Correct it.")
        return np.nan if self.codes.numbers and self.codes.has_number(value) else value

    def _parse(self, text: str) -> float:
        if self.decimal != "," and _PLAIN.fullmatch(text):
            return float(text)
        try:
            return parse_number(text.removeprefix("'"), self.decimal)
        except AmbiguousNumberError:
            raise ValueError(_AMBIGUOUS) from None
        except ValueError:
            word = fold(text)
        if word in MISSING or self.codes.has_word(text) or _LETTERED.fullmatch(word):
            return np.nan
        if self.yes_no:
            return ANSWERS[word] if word in ANSWERS else _refuse(_NOT_YES_OR_NO)
        raise ValueError(_NO_NUMBER + _RECODE * (len(self.words) in (2, 3)))

    def _is_other_number(self, cell: Cell) -> bool:
        try:
            value = self.read(cell)
        except ValueError:
            return False
        return value not in (0, 1) and not np.isnan(value)


def _absence(cell: Cell) -> str:
    if isinstance(cell, Special) and cell.kind == "formula":
        return "a formula with no value"
    text = f"{cell:.7g}" if isinstance(cell, float) else shorten(shown(cell), 30)
    declared = isinstance(cell, Coded) and cell.missing
    return f'"{text}"' + ", declared missing" * declared if text else "blank"


def _refuse(why: str) -> float:
    raise ValueError(why)


def _decimal_mark(texts: list[str], table: Table) -> str | None:
    """Return the decimal mark if the cells settle it, by one that cannot be marking thousands."""
    marks = [
        mark
        for mark, pattern in _DECIMALS.items()
        if any(text.count(mark) == 1 and pattern.search(text) for text in texts)
    ]
    # In a file of semicolons, 1.200 beside 950 is more likely a thousand than a fraction.
    if not marks and table.delimiter in (";", "\t"):
        dotted = min((text for text in texts if re.search(r"\d\.\d{3}", text)), default=None)
        if dotted and any(re.fullmatch(r"-?\d{3}", text) for text in texts):
            raise InputError(
                f'{table.name}: the point in "{shorten(dotted)}" may mark decimals or thousands. '
                "Give the decimal mark with --decimal."
            )
    return marks[0] if len(marks) == 1 else None
