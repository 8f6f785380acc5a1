"""Find the wanted columns in a row of headings."""

import fnmatch
from collections.abc import Iterator

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import Row, text_of
from egoreport.pilot.request import IDS, Request
from egoreport.pilot.source import Source
from egoreport.text import fold, nearest, shorten

HEADER_WITHIN = 50


def is_wanted(request: Request, heading: str) -> bool:
    """Whether any option names this column."""
    return _key(heading) in map(fold, _named(request)) or any(
        _matches(heading, pattern) for pattern in request.member_outcomes
    )


def is_header(request: Request, row: Row) -> bool:
    """Whether the row names every wanted column."""
    return not any(True for _ in _absent(request, list(map(text_of, row))))


def positions(request: Request, row: Row, name: str) -> tuple[dict[str, list[int]], list[int]]:
    """Return where each option's columns are, and where the members' outcome columns are."""
    texts = list(map(text_of, row))
    keys = list(map(_key, texts))
    found: dict[str, list[int]] = {}
    for option, column in request.columns:
        labels, label = (texts, column) if column in texts else (keys, fold(column))
        if labels.count(label) > 1:
            raise InputError(f'{name} has two columns called "{shorten(column)}". Rename one.')
        found.setdefault(option, []).append(labels.index(label))
    taken = {at for option, places in found.items() if option != "where" for at in places}
    members = [
        at
        for at, text in enumerate(texts)
        if at not in taken and any(_matches(text, p) for p in request.member_outcomes)
    ]
    if request.member_outcomes and not members:
        raise InputError("--member-outcomes names only columns that other options use. Widen it.")
    return found, members


def no_header(request: Request, heads: list[Row], source: Source) -> InputError:
    """Return the refusal for a file in which no row names every column."""
    wanted = [*_named(request), *request.member_outcomes]

    def likeness(row: list[str]) -> tuple[int, int]:
        found = sum(nearest(fold(column), map(fold, row)) is not None for column in wanted)
        return found, sum(cell[:1].isalpha() for cell in row)

    rows = [[text[:80] for text in map(text_of, row[:200]) if text] for row in heads]
    header = max(rows, key=likeness, default=[])
    by_fold = {fold(cell): cell for cell in header}
    missing = list(_absent(request, header)) or wanted
    guess = nearest(fold(missing[0]), by_fold)
    hint = f' Did you mean "{shorten(by_fold[guess])}"?' if guess else ""
    listed = f"Its columns seem to be: {shorten(', '.join(header), 300)}." if header else ""
    mended = _respelt(request, by_fold)
    fits = mended != request and is_header(mended, header) and not mended.problems()
    return InputError(
        f"{source.name} has no column "
        + " or ".join(f'"{shorten(column)}"' for column in missing)
        + f" in its first {HEADER_WITHIN} rows.{hint} {listed}".rstrip()
        + source.suggest(mended) * fits
    )


def _respelt(request: Request, headings: dict[str, str]) -> Request:
    """Return the request with the nearest heading in place of each column that is not there."""
    options: dict[str, list[str]] = {}
    for option, column in request.columns:
        near = None if fold(column) in headings else nearest(fold(column), headings)
        options.setdefault(option, []).append(headings[near] if near else column)
    changes = {o: c if o in IDS else c[0] for o, c in options.items() if o != "where"}
    return Request.of(**request.options | changes)


def _named(request: Request) -> list[str]:
    return [column for _, column in request.columns]


def _absent(request: Request, headings: list[str]) -> Iterator[str]:
    keys = set(map(_key, headings))
    yield from (column for column in _named(request) if fold(column) not in keys)
    for pattern in request.member_outcomes:
        for part in [pattern] if fold(pattern) in keys else pattern.split(","):
            if not any(_matches(heading, part) for heading in headings):
                yield part


def _matches(heading: str, pattern: str) -> bool:
    """Whether a heading is this name, or fits one of these names with * and ? in them."""
    key = _key(heading)
    parts = (fold(part).replace("[", "[[]") for part in pattern.split(","))
    return bool(key) and (key == fold(pattern) or any(fnmatch.fnmatchcase(key, p) for p in parts))


def _key(heading: str) -> str:
    return fold(heading.strip("'"))
