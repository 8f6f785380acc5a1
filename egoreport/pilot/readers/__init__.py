"""One reader for each kind of data file. The file's first bytes choose it, not its name."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from egoreport.errors import InputError
from egoreport.pilot.readers import delimited, frames, labelled, r_files, workbooks
from egoreport.pilot.readers.cells import Reading, Rows
from egoreport.text import decode, fold, shorten

if TYPE_CHECKING:
    from pandas import DataFrame


def readings(
    data: "bytes | DataFrame", name: str, wanted: frames.Wanted, sheet: str | None
) -> Iterator[Reading]:
    """Return the ways to read the data, best first. Taking one ends the rows of the one before."""
    if not isinstance(data, bytes):
        return iter([Reading(frames.rows(data, name, wanted))])
    if data.startswith(b"PK\x03\x04"):
        return _chosen(workbooks.zipped(data, name), sheet, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _chosen(workbooks.xls(data), sheet, name)
    if r_files.is_r_file(data):
        return _chosen(r_files.data_frames(data, name, wanted), sheet, name)
    if kind := labelled.kind_of(name, data):
        return iter([Reading(labelled.rows(data, name, kind, wanted))])
    return delimited.readings(decode(data, name, printed=False), name)


def _chosen(sheets: Iterable[tuple[str, Rows]], sheet: str | None, name: str) -> Iterator[Reading]:
    titles = []
    for title, rows in sheets:
        titles.append(title)
        if sheet is None or not title or fold(title) == fold(sheet):
            yield Reading(rows, sheet=title)
    if sheet is not None and all(titles) and fold(sheet) not in map(fold, titles):
        listed = shorten(", ".join(titles), 200)
        raise InputError(f'{name} has no sheet "{shorten(sheet)}". Use one of: {listed}.')
