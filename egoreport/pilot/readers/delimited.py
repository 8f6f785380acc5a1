"""Text files: CSV, TSV and what R's ``write.table`` writes."""

import csv
import itertools
import re
from collections.abc import Iterator

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import MAX_COLUMNS, Reading, Rows, too_wide

_ROWS_TO_JUDGE = 50


def readings(text: str, name: str) -> Iterator[Reading]:
    """Return the text split at each delimiter that it might have."""
    for delimiter in ",;\t| ":
        yield Reading(_with_row_names(text, delimiter, name), delimiter)


def is_split_number(whole: object, fraction: object) -> bool:
    """Whether two cells side by side could be one number, cut at its decimal comma."""
    return bool(re.fullmatch(r"[-+−]?\d+,\d+%?", f"{whole},{fraction}".strip()))


def _with_row_names(text: str, delimiter: str, name: str) -> Rows:
    """Return the rows, with a blank heading over R's row names, which R leaves with none."""
    rows = _split(text, delimiter, name)
    head = list(itertools.islice(rows, _ROWS_TO_JUDGE))
    body = [row for _, row in head[1:] if row]
    if len(body) > 1 and all(len(row) == len(head[0][1]) + 1 > 1 for row in body):
        names = [row[0] for row in body]
        quoted = text.startswith('"', text.find("\n") + 1)
        numbered = all(map(str.isdigit, names))
        # A trailing delimiter, a decimal comma or a space in a name also gives a row one more cell.
        explained = (
            not any(row[-1] for row in body)
            or (delimiter == " " and not quoted and not numbered)
            or (
                delimiter == ","
                and not (quoted and numbered)
                and all(any(map(is_split_number, row, row[1:])) for row in body)
            )
        )
        if len(set(names)) == len(names) and not explained:
            head[0][1].insert(0, "")
    yield from head
    yield from rows


def _split(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    def lines() -> Iterator[str]:
        for match in re.finditer(r".*\n|.+", text):
            line = match[0]
            if len(line) > 1_000_000 and line.count(delimiter) > 1_000_000:
                raise too_wide(name)  # Before the line becomes a list that fills the memory.
            yield line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    start, width = 1, 0
    for row in reader:
        if len(row) > MAX_COLUMNS:
            raise too_wide(name)
        # A note may run over several lines, but not with a row's worth of delimiters in each.
        swallowed = reader.line_num - start
        if swallowed and sum(cell.count(delimiter) for cell in row) >= swallowed * width > 0:
            raise InputError(f'{name}, row {start}: a quote (") is not closed. Remove it.')
        width = max(width, len(row) - 1)
        yield start, row
        start = reader.line_num + 1
