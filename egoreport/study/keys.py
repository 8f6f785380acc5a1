"""The full names of a study file's keys."""

import re
from collections.abc import Iterator
from operator import attrgetter

from egoreport.study.fields import Table
from egoreport.study.others import other_studies
from egoreport.study.schema import REPEATED, TABLES, Study

KEYS = [f"{table}.{key}" for table, model in TABLES.items() for key in model.model_fields]


def unnumbered(key: str) -> str:
    """Return other_outcomes.2.icc as other_outcomes.icc, and any other key as it is."""
    return re.sub(r"\.\d+(?=\.|$)", "", key, count=1) if key.partition(".")[0] in REPEATED else key


def split(key: str) -> tuple[str, str]:
    """Return a key's table, such as design or other_outcomes.2, and its name there, if any."""
    parts = key.split(".")
    depth = 2 if parts[0] in REPEATED else 1
    return ".".join(parts[:depth]), ".".join(parts[depth:])


def position(place: str) -> tuple[int, int]:
    """Return where a table comes in the usual order."""
    table, _, number = place.partition(".")
    return list(TABLES).index(table), int(number or 0)


def tables(study: Study) -> Iterator[tuple[str, Table]]:
    """Yield each of a study's tables under its place, with the defaults that other keys imply."""
    yield from ((name, getattr(study, name)) for name in TABLES if name not in REPEATED)
    for table, other in zip(study.other_outcomes, other_studies(study), strict=True):
        implied = {split(key)[1]: attrgetter(own)(other.study) for own, key in other.keys.items()}
        yield f"other_outcomes.{other.number}", table.model_copy(update=implied)


def header(table: str) -> str:
    """Return the line that opens a table."""
    return f"[[{table}]]" if table in REPEATED else f"[{table}]"
