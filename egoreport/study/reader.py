"""Read a study from a file, its bytes, its text or a mapping."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from egoreport.study import keys, rules, strangers, syntax, values
from egoreport.study.fields import Table
from egoreport.study.keys import KEYS
from egoreport.study.problems import Problem, Source
from egoreport.study.schema import REPEATED, TABLES, Study
from egoreport.text import decode, fold, read_bytes
from egoreport.vocabulary import FORMAT_VERSION

MAX_MEGABYTES = 1
MAX_REPEATS = 20
_MOST_SUGGESTIONS = 50
_UNNAMED = "study"


def read_file(path: Path) -> Study:
    """Return the study in a file, or raise an InputError that lists its problems."""
    return read_data(read_bytes(path, "study file", MAX_MEGABYTES), str(path))


def read_text(text: str) -> Study:
    """Return the study in the text of a file."""
    return read_data(text.encode(errors="replace"), _UNNAMED)


def read_mapping(tables: Mapping[str, Any]) -> Study:
    """Return the study in a mapping of tables. Its problems have no lines."""
    from egoreport.study.writer import to_toml

    study, problems = examine(to_toml(tables).encode(errors="replace"), _UNNAMED)
    return _checked(replace(study, source=replace(study.source, lines={})), problems)


def read_data(data: bytes, name: str) -> Study:
    """Return the study in the bytes of a file called ``name``."""
    return _checked(*examine(data, name))


def examine(data: bytes, name: str) -> tuple[Study, list[Problem]]:
    """Return as much of a study as can be read, and its problems. Raise if none of it can be."""
    if len(data) > MAX_MEGABYTES * 1_000_000:
        cause = f"is over {MAX_MEGABYTES} MB, the limit for a study file. Shorten it."
        raise Source(name, b"", "").refuse([Problem("", cause)])
    source = Source(name, data, decode(data, name))
    parsed = syntax.parse(source.text)
    if not parsed.document:
        empty = Problem("", "has no settings. `egoreport init` writes an example.")
        raise source.refuse(parsed.problems or [empty])
    source, problems = _flatten(replace(source, lines=parsed.lines), parsed.document)
    _check_format(source)

    known = {*KEYS, "format"}
    unknown = [key for key in source.values if keys.unnumbered(key) not in known]
    guesses = {key: strangers.guess(key, source.values) for key in unknown[:_MOST_SUGGESTIONS]}
    problems += [Problem(key, strangers.message(key, guesses.get(key))) for key in unknown]
    tables: dict[str, Any] = {}
    unread = {guess.key for guess in guesses.values() if guess.key}
    for table, model in TABLES.items():
        places = list(_places(table, source))
        read = tuple(_read_table(model, place, source, parsed, problems) for place in places)
        tables[table] = read if table in REPEATED else read[0]
        for place in places:
            meant = (
                k for k in model.model_fields if k in parsed.skipped or f"{table}.{k}" in unread
            )
            unread.update([f"{place}.{key}" for key in meant])
    study = Study(**tables, source=source)
    unread |= {problem.key for problem in problems}
    broken = [strangers.redirected(each, source.values) for each in rules.check(study, unread)]
    return study, parsed.problems + problems + broken


def is_place(place: str) -> bool:
    """Whether a study may have this table, such as design or other_outcomes.2."""
    table, _, number = place.partition(".")
    numbers = map(str, range(1, MAX_REPEATS + 1))
    return number in numbers if table in REPEATED else place in TABLES


def _checked(study: Study, problems: list[Problem]) -> Study:
    if problems:
        raise study.source.refuse(problems)
    return study


def _places(table: str, source: Source) -> Iterator[str]:
    """Yield what stands before the keys of a table, once for each time that it is repeated."""
    if table not in REPEATED:
        yield table
    numbered = (f"{table}.{number}" for number in range(1, MAX_REPEATS + 1))
    yield from (place for place in numbered if table in REPEATED and place in source.tables)


def _flatten(source: Source, document: dict[str, Any]) -> tuple[Source, list[Problem]]:
    """Return the source with every value under its folded ``table.key``, and what then repeats."""
    written: dict[str, Any] = {}
    problems: list[Problem] = []
    tables = set(map(fold, document))
    for outer, content in document.items():
        name = fold(outer)
        if name in REPEATED:
            entries = _entries(name, content, source, problems)
            tables |= set(entries)
        elif isinstance(content, dict) and (content or name in TABLES):
            entries = {name: content}
        else:
            entries = {"": {name: content}}
        for place, entry in entries.items():
            for inner, value in entry.items():
                key = f"{place}.{fold(inner)}" if place else inner
                if key in written:
                    cause = "is repeated in another spelling. Keep one of the two."
                    problems.append(Problem(key, cause))
                written[key] = value
    return replace(source, values=written, tables=frozenset(tables)), problems


def _entries(name: str, content: Any, source: Source, problems: list[Problem]) -> dict[str, Any]:
    if not (isinstance(content, list) and all(isinstance(entry, dict) for entry in content)):
        remedy = f"Write {keys.header(name)}, in double brackets, above the keys of each."
        problems.append(Problem(name, "is a list of tables.", remedy))
        return {}
    if len(content) > MAX_REPEATS:
        cause = f"is given {len(content):,} times, and the limit is {MAX_REPEATS}."
        raise source.refuse([Problem(name, cause, "Keep those that the trial is sized for.")])
    return {f"{name}.{number}": entry for number, entry in enumerate(content, start=1)}


def _check_format(source: Source) -> None:
    try:
        version = values.whole(1, 10**6)(source.values.get("format", FORMAT_VERSION))
    except ValueError:
        raise source.refuse([Problem("format", f"is no format. Write {FORMAT_VERSION}.")]) from None
    if version > FORMAT_VERSION:
        message = f"is later than format {FORMAT_VERSION}, which this release reads."
        raise source.refuse([Problem("format", f"{message} Upgrade egoreport.")])


def _read_table(
    model: type[Table], place: str, source: Source, parsed: syntax.Parsed, problems: list[Problem]
) -> Table:
    """Return the table with its bad values left out, and add those to ``problems``."""

    def under(found: Mapping[str, Any]) -> dict[str, Any]:
        return {k: found[f"{place}.{k}"] for k in model.model_fields if f"{place}.{k}" in found}

    given, other = under(source.values), under(parsed.decimal_commas)
    table, faults = _validate(model, given)
    # Only the key's own reader knows whether [1,2, 3] could mean 1.2 and 3.
    for key in other.keys() - (_validate(model, other)[1] if other else {}).keys():
        faults[key] = "seems to have decimal commas. Write [0.1, 0.2], or a space after each comma."
    problems += [Problem(f"{place}.{key}", fault) for key, fault in faults.items()]
    return table


def _validate(model: type[Table], given: dict[str, Any]) -> tuple[Table, dict[str, str]]:
    try:
        return model.model_validate(given), {}
    except ValidationError as failure:
        faults = {str(error["loc"][0]): str(error["ctx"]["error"]) for error in failure.errors()}
        return model.model_validate({k: v for k, v in given.items() if k not in faults}), faults
