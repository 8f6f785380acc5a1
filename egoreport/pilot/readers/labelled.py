"""Stata, SPSS and SAS files, with their value labels and declared missing values."""

import io
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from egoreport.errors import missing_extra
from egoreport.pilot.readers.cells import Cell, Coded, Rows, Special, typed
from egoreport.pilot.readers.frames import Wanted, by_column

_SIGNATURES = {
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
    b"HEADER RECORD*******LIB": "xport",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
}


def kind_of(name: str, data: bytes) -> str | None:
    """Return pyreadstat's name for the file's format, if it has one."""
    if name.lower().endswith(".dta") and b"\0" in data[:200]:
        return "dta"  # Before Stata 13 there is no signature.
    return next((kind for start, kind in _SIGNATURES.items() if data.startswith(start)), None)


def rows(data: bytes, name: str, kind: str, wanted: Wanted) -> Rows:
    """Return the file's rows, under the names of its variables."""
    names = _read(data, kind, metadataonly=True)[1].column_names

    def read(places: list[int], most: int) -> Iterable[Iterable[Cell]]:
        chosen = [names[at] for at in places]
        frame, about = _read(data, kind, usecols=chosen, row_limit=most)
        return [map(_reader(about, column), frame[column]) for column in chosen]

    return by_column(name, names, read, wanted)


def _read(data: bytes, kind: str, **options: Any) -> Any:
    try:
        import pyreadstat
    except ImportError:
        raise missing_extra("Reading Stata, SPSS and SAS files", "stata-spss") from None
    if kind != "xport":
        options["user_missing"] = True

    def read(**encoding: str) -> Any:
        return getattr(pyreadstat, f"read_{kind}")(io.BytesIO(data), **options, **encoding)

    if kind not in ("dta", "xport"):
        return read()
    try:  # Stata before 14 and SAS transport do not record their encoding.
        return read(encoding="utf-8")
    except (pyreadstat.ReadstatError, UnicodeDecodeError):
        return read(encoding="windows-1252")


def _reader(about: Any, name: str) -> Callable[[object], Cell]:
    labels = about.variable_value_labels.get(name, {})
    letters = about.missing_user_values.get(name, ())  # Stata's and SAS's .a to .z.
    ranges = [(span["lo"], span["hi"]) for span in about.missing_ranges.get(name, ())]

    @lru_cache(maxsize=1000)
    def coded(value: object) -> Cell:
        cell = typed(value)
        if cell == "" or isinstance(cell, Special | Coded):
            return cell
        label = str(labels.get(cell, ""))
        if cell in letters:
            return Coded(f".{cell}", label, missing=True)
        missing = any(low <= cell <= high for low, high in ranges)
        return Coded(cell, label, missing) if label or missing else cell

    return coded if labels or letters or ranges else typed
