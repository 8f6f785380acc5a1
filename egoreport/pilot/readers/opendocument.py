"""LibreOffice's .ods files, read as a stream so that a large one fits in memory."""

import itertools
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from egoreport.pilot.readers.cells import MAX_COLUMNS, Cell, Row, Rows, Special, too_wide

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def sheets(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[str, Rows]]:
    """Return each sheet's title and rows."""
    for title, rows in itertools.groupby(_rows(archive, name), key=lambda found: found[0]):
        yield title, ((number, row) for _, number, row in rows)


def _rows(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[str, int, Row]]:
    title, number = "", 1
    parents: list[Element] = []
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                parents.append(element)
                if element.tag == f"{_TABLE}table":
                    title, number = element.get(f"{_TABLE}name", "Sheet"), 1
                continue
            parents.pop()
            if element.tag == f"{_TABLE}table-row":
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if row := _row(element, name):  # A sheet ends with a million blank rows, as one.
                    yield from ((title, at, row) for at in range(number, number + repeats))
                number += repeats
                parents[-1].remove(element)


def _row(element: Element, name: str) -> Row:
    row: list[Cell] = []
    end = 0
    for child in element:
        start, end = end, end + int(child.get(f"{_TABLE}number-columns-repeated", 1))
        if (cell := _cell(child)) != "":
            if end > MAX_COLUMNS:
                raise too_wide(name)
            row += [""] * (start - len(row))
            row += [cell] * (end - start)
    return row


def _cell(element: Element) -> Cell:
    lines = element.findall(f"{_TEXT}p")  # Not those of a comment, which lie deeper.
    for space in element.iter(f"{_TEXT}s"):
        space.text = " "
    shown = "\n".join("".join(line.itertext()) for line in lines)
    kind = element.get(f"{_OFFICE}value-type")
    if element.get(_CALC_TYPE) == "error":
        return Special("error", shown)
    if kind in ("float", "percentage", "currency") and f"{_OFFICE}value" in element.attrib:
        return float(element.attrib[f"{_OFFICE}value"])
    if kind in ("date", "time"):
        return Special("date", element.get(f"{_OFFICE}{kind}-value", shown))
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value", shown)
    if f"{_TABLE}formula" in element.attrib and kind != "string" and not lines:
        return Special("formula", "=…")
    return shown or element.get(f"{_OFFICE}string-value", "")
