"""R's own files: .rds, which holds one object, and .rda or .RData, which hold several."""

import bz2
import datetime
import gzip
import io
import lzma
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import IO, Any

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import (
    MAX_MEGABYTES,
    MAX_ROWS,
    Cell,
    Coded,
    Rows,
    text_of,
    too_long,
    typed,
)
from egoreport.pilot.readers.frames import Wanted, by_column

Convert = Callable[[Any], Any]

_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_SIGNATURE = re.compile(rb"(RD[XAB][23]\r?\n)?([XB]\n[\0\2\3]\0|A\r?\n[23]\r?\n)")
_SECONDS = {"Date": 86_400, "POSIXct": 1}
_CLASSES = ("factor", "haven_labelled", "integer64", *_SECONDS)


@dataclass(frozen=True)
class _Classed:
    """An R object that has a class: its bare values, and the attributes that give them meaning."""

    kind: str
    values: Any
    attributes: Mapping[str, Any]


def is_r_file(data: bytes) -> bool:
    """Whether the bytes are one of R's files, compressed or not."""
    try:
        return bool(_SIGNATURE.match(_unpacked(data).read(16)))
    except OSError:  # Text may begin as a compressed file does.
        return False


def data_frames(data: bytes, name: str, wanted: Wanted) -> Iterator[tuple[str, Rows]]:
    """Return each data frame's name and rows. The one object of an .rds file has no name."""
    from rdata import conversion

    classes = {kind: partial(_Classed, kind) for kind in _CLASSES}
    convert = conversion.SimpleConverter(classes, default_encoding="utf-8").convert
    # Only the wanted columns are converted. A workspace may hold fitted models and functions too.
    frames = [
        (str(convert(tag)) if tag else "", found)
        for tag, found in _objects(_parse(data, name))
        if "data.frame" in _attribute(found, "class", convert)
    ]
    if not frames:
        raise InputError(f"{name} holds no data frame. In R, save one with saveRDS(data, file).")
    for title, frame in frames:
        headings = [text_of(_plain(text)) for text in _attribute(frame, "names", convert)]
        yield title, by_column(name, headings, partial(_columns, frame.value, convert), wanted)


def _objects(found: Any) -> Iterator[tuple[Any, Any]]:
    """Return the name and the value of each entry in one of R's linked lists, or the one object."""
    if found.info.type.name != "LIST":
        yield None, found
    while found.info.type.name == "LIST":
        yield found.tag, found.value[0]
        found = found.value[1]


def _attribute(found: Any, name: str, convert: Convert) -> list[Any]:
    attributes = _objects(found.attributes) if found.attributes else ()
    return next((convert(v).tolist() for tag, v in attributes if tag and convert(tag) == name), [])


def _unpacked(data: bytes) -> Any:
    file = io.BytesIO(data)
    return next(
        (open_(file) for start, open_ in _UNPACKERS.items() if data.startswith(start)), file
    )


def _parse(data: bytes, name: str) -> Any:
    from rdata import parser

    # The whole file becomes Python objects, so it may unpack to no more than a plain file's limit.
    plain = _unpacked(data).read(MAX_MEGABYTES * 1_000_000 + 1)
    if len(plain) > MAX_MEGABYTES * 1_000_000:
        raise InputError(
            f"{name} unpacks to over {MAX_MEGABYTES} MB, the limit. Save only the columns needed."
        )

    def bounded(expand: Any, state: Any) -> Any:
        if state.value[0] > MAX_ROWS:  # R stores 1:n in a few bytes, however long it is.
            raise too_long(name)
        return expand(state)

    compact = {
        kind: partial(bounded, expand) if kind.startswith(b"compact") else expand
        for kind, expand in parser.DEFAULT_ALTREP_MAP.items()
    }
    return parser.parse_data(plain, altrep_constructor_dict=compact).object


def _columns(
    columns: list[Any], convert: Convert, places: list[int], most: int
) -> Iterator[Iterable[Cell]]:
    for at in places:
        # A list or a matrix in a column has no one value for a row.
        found = None if columns[at].info.type.name == "VEC" else convert(columns[at])
        column = found if isinstance(found, _Classed) else _Classed("", found, {})
        values = getattr(column.values, "values", column.values)  # A vector may have names.
        if not isinstance(values, np.ndarray) or values.size != len(values):
            yield ()
            continue
        values = values.ravel()[:most]
        if column.kind == "integer64":  # Whole numbers, in the bits of a double.
            values = np.ma.masked_equal(values.view(np.int64), np.iinfo(np.int64).min)
        yield map(_reader(column), values.tolist())


def _reader(column: _Classed) -> Callable[[Any], Cell]:
    attributes = column.attributes
    levels = np.asarray(attributes.get("levels", ())).tolist()
    labels, named = {}, attributes.get("labels", ())
    if hasattr(named, "coords"):
        labels = dict(zip(named.values.tolist(), named[named.dims[0]].values.tolist(), strict=True))
    declared = np.asarray(attributes.get("na_values", ())).tolist()
    span = np.asarray(attributes.get("na_range", ())).tolist()

    @lru_cache(maxsize=1000)
    def read(value: Any) -> Cell:
        if typed(value) == "":
            return ""
        if column.kind == "factor":
            return _plain(levels[value - 1])
        if column.kind in _SECONDS:
            since = datetime.timedelta(seconds=value * _SECONDS[column.kind])
            return typed(datetime.datetime(1970, 1, 1) + since)
        missing = value in declared or bool(span and span[0] <= value <= span[1])
        if missing or value in labels:
            return Coded(value, str(labels.get(value, "")), missing)
        return _plain(value)

    return read if column.kind else _plain


def _plain(value: object) -> Cell:
    # Text that is not UTF-8 arrives as bytes, and was most likely saved on Windows.
    return typed(value.decode("cp1252", "replace") if isinstance(value, bytes) else value)
