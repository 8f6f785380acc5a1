"""Read the ids of networks, people and visits. An id is text, and may have several parts."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from egoreport.pilot.columns import Column, Table, groups_of
from egoreport.pilot.readers.cells import Cell, Special

# Every language's spreadsheet errors begin with # and have no digit, but for #DIV/0!.
_ERROR = re.compile(r"#\D*(/0!?)?|Err:\d{3}")
_NO_ID = ("", ".")  # Stata and SAS write a missing value as a point.


def joined(parts: list[Column]) -> Column:
    """Return one id from its parts, such as a site and a house number."""
    if len(parts) == 1:
        return parts[0]
    parts = [part.as_text() for part in parts]
    codes = groups_of(*(part.codes for part in parts))
    first = np.unique(codes, return_index=True)[1]
    texts = ([part.cells[code] for code in part.codes[first].tolist()] for part in parts)
    name = "/".join(part.name for part in parts)
    return Column.of(name, map(_whole_id, zip(*texts, strict=True)), codes)


def _whole_id(parts: tuple[str, ...]) -> str:
    """Return the id, or else the part that spoils it, for ``read_ids`` to refuse."""
    for part in parts:
        if part in _NO_ID or _ERROR.fullmatch(part):
            return part
    return "/".join(part.replace("/", "\\/") for part in parts)


def read_ids(table: Table, option: str, people: Column | None = None) -> Column:
    """Return a column of ids, none of them blank or an error."""
    column = table.columns[option]
    # Where most ids begin with #, that is how they are written.
    first = column.cells[:1000]
    numbered = sum(str(cell).startswith("#") for cell in first) > 0.8 * len(first)

    def check(cell: Cell) -> float:
        if isinstance(cell, Special) and cell.kind == "formula":
            raise ValueError(
                f"is a formula with no stored value, not a {option} id. Open the file in a "
                "spreadsheet and save it, which computes the formulas."
            )
        failed = isinstance(cell, Special) and cell.kind == "error"
        if failed or (isinstance(cell, str) and not numbered and _ERROR.fullmatch(cell)):
            raise ValueError(
                f"is a spreadsheet error, not a {option} id. Fill in the id, or delete the row."
            )
        return 0.0

    if any(not isinstance(cell, str) or cell.startswith(("#", "Err")) for cell in column.cells):
        table.convert(column, check)
    ids = column.as_text()
    if not all(map(str.isascii, ids.cells)):  # A Mac may store an accent apart from its letter.
        ids = Column.of(ids.name, (unicodedata.normalize("NFC", c) for c in ids.cells), ids.codes)
    blank = ids.equals(_NO_ID[0]) | ids.equals(_NO_ID[1])
    if people is not None and blank.any():
        # REDCap writes what is asked once on the first of a person's rows.
        known = np.full(len(people.cells), -1)
        known[people.codes[~blank]] = ids.codes[~blank]
        if (known[people.codes] == ids.codes)[~blank].all() and (known >= 0).all():
            return replace(ids, codes=known[people.codes]).only(np.ones(blank.size, dtype=bool))
    table.refuse(blank, f"has no {option} id. Fill it in on every row, or delete the row.")
    return ids
