"""The study file as a JSON Schema, for editors, and what that says of each key."""

import copy
from functools import lru_cache
from typing import Any

from pydantic.fields import FieldInfo

from egoreport.study import reader
from egoreport.study.keys import header, unnumbered
from egoreport.study.schema import REPEATED, TABLES
from egoreport.vocabulary import FORMAT_VERSION

Schema = dict[str, Any]
_PROPER_NAMES = {
    "obrien_fleming": "O’Brien-Fleming",
    "pocock": "Pocock",
    "bonferroni": "Bonferroni",
    "a4": "A4",
}


def file_schema() -> Schema:
    """Return the schema of a whole file, in draft 4, the latest that Taplo promises to read."""
    # What an empty study lacks has a stand-in where its default would be.
    _, problems = reader.examine("\n".join(map(header, REPEATED)).encode(), "")
    needed = {unnumbered(problem.key) for problem in problems}
    version = {"description": "The version of the file's format.", "enum": [FORMAT_VERSION]}
    return {
        "$schema": "http://json-schema.org/draft-04/schema#",
        "title": "egoreport study file",
        **_closed({"format": version} | {name: _table(name, needed) for name in TABLES}),
    }


@lru_cache(maxsize=2048)  # A form asks for each key's many times. Callers do not change it.
def key_schema(key: str) -> Schema:
    """Return the schema of a key such as design.power, or an empty one if there is no such key."""
    table, _, name = unnumbered(key).partition(".")
    field = TABLES[table].model_fields.get(name) if table in TABLES else None
    return _field(field) if field else {}


def forms(schema: Schema) -> list[Schema]:
    """Return each way in which a key may be written."""
    return list(schema.get("anyOf", [schema]))


def is_text(schema: Schema) -> bool:
    """Whether a key takes free text, or a list of texts."""
    kinds = {form.get("items", form).get("type") for form in forms(schema)}
    return kinds == {"string"} and "enum" not in schema


def is_names(schema: Schema) -> bool:
    """Whether a key takes a list of texts."""
    return is_text(schema) and any("items" in form for form in forms(schema))


def choices(schema: Schema) -> dict[str, str]:
    """Return the values that a key is limited to, if it is, each with the words for it."""
    if schema.get("type") == "boolean":
        return {"true": "yes", "false": "no"}
    return {v: _PROPER_NAMES.get(v, v.replace("_", " ")) for v in schema.get("enum", ())}


def _field(field: FieldInfo) -> Schema:
    written = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    return {"title": field.title, "description": field.description, **copy.deepcopy(written)}


def _table(name: str, needed: set[str]) -> Schema:
    keys = {}
    for key, field in TABLES[name].model_fields.items():
        has_default = isinstance(field.default, str | int | float) and f"{name}.{key}" not in needed
        keys[key] = _field(field) | ({"default": field.default} if has_default else {})
    about = {"description": " ".join((TABLES[name].__doc__ or "").split())}
    if name not in REPEATED:
        return about | _closed(keys)
    return about | {"type": "array", "maxItems": reader.MAX_REPEATS, "items": about | _closed(keys)}


def _closed(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "additionalProperties": False}
