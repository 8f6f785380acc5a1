"""The keys' declarations in words, for the manual's table of keys and for ``help()``."""

import json
import textwrap
from collections.abc import Iterator

from egoreport.planning.inputs.keywords import KEYS
from egoreport.study.json_schema import Schema, file_schema
from egoreport.study.schema import DECLARED

# The keywords that do not mean or default to just what their keys do.
_IN_PYTHON = {
    "outcome": 'It is "binary" by default if control_risk is given.',
    "variance": "For a continuous outcome it is 1 by default.",
    "index_control_risk": "This one is for indexes, and implies the separate model.",
    "index_control_rate": "This one is for indexes, and implies the separate model.",
    "index_correlation": "It implies the separate model.",
    "member_counts": "In Python that is {1: 42, 2: 30}.",
    "adherence": "It implies the separate model.",
    "adherence_by": 'A call does not know who is treated, so give "person" where members are.',
    "scale": "Unlike a study file, a call takes differences by default for every type of outcome.",
}
_FOLLOW_UP = {
    "follow_up": "The time that a count covers at each visit, or how long people are followed.",
    "follow_up_max": "For a time to event, the end of a range that starts at follow_up.",
}


def tables() -> dict[str, Schema]:
    """Return the schema of each table of a study file."""
    found = file_schema()["properties"]
    return {name: each.get("items", each) for name, each in found.items() if name != "format"}


def as_typed(value: object) -> str:
    """Return a default or a choice as it is written in a study file."""
    return f"{value:g}" if isinstance(value, float) else json.dumps(value)


def keyword_entries() -> str:
    """Return the array functions' keywords, as the entries of a NumPy-style docstring."""
    return "\n".join(
        f"{name} : {kind}\n"
        + textwrap.fill(text, 92, initial_indent="    ", subsequent_indent="    ")
        for name, kind, text in _keywords()
    )


def _keywords() -> Iterator[tuple[str, str, str]]:
    schemas, order = tables(), list(DECLARED)
    for name, key in sorted(KEYS.items(), key=lambda item: order.index(item[1])):
        table, _, own = key.partition(".")
        schema = schemas[table]["properties"][own]
        if name == "follow_up":  # A file's range is two keywords.
            yield from ((end, "array_like", text) for end, text in _FOLLOW_UP.items())
        else:
            yield name, _kind(name, schema), f"{schema['description']} {_IN_PYTHON.get(name, '')}"


def _kind(name: str, schema: Schema) -> str:
    default = schema.get("default")
    if "enum" in schema:
        kind = "{" + ", ".join(map(as_typed, schema["enum"])) + "}"
    elif name == "sides":
        kind = "{1, 2}"
    else:
        kind = {"boolean": "bool", "object": "mapping"}.get(schema["type"], "array_like")
    if default is None:
        return kind
    return f"{kind}, default {default if isinstance(default, bool) else as_typed(default)}"
