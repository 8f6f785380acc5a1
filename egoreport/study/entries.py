"""A value as it is typed into a form, without TOML's quotes and brackets, and back."""

import contextlib
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Item

from egoreport.study import syntax
from egoreport.study.json_schema import Schema, forms, is_names
from egoreport.study.repairs import repair
from egoreport.text import AmbiguousNumberError, parse_number, printable


def shown(value: Any, schema: Schema) -> str:
    """Return a value that was read from a file, as it stands in its field."""
    if isinstance(value, list):
        return ("\n" if is_names(schema) else ", ").join(shown(item, {}) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key} = {shown(item, {})}" for key, item in value.items())
    return str(value).lower() if isinstance(value, bool) else " ".join(str(value).split())


def to_item(typed: str, schema: Schema) -> Item:
    """Return what to write. What is no value is written as text, for the reader to explain."""
    line = printable(" ".join(typed.split()))
    if is_names(schema):  # Names may hold commas, so each has a line.
        names = [printable(name.strip()) for name in typed.split("\n") if name.strip()]
        alone = len(names) == 1 and forms(schema)[0]["type"] == "string"
        return tomlkit.item(names[0]) if alone else tomlkit.item(names)
    kinds = {form["type"] for form in forms(schema)}
    for form in () if kinds == {"string"} else _spellings(line, kinds):
        # The file's own parser goes first, since it has the limit on nesting.
        parsed = syntax.parse(f"value = {form}")
        if not parsed.problems and "#" not in form:
            with contextlib.suppress(TOMLKitError):
                return tomlkit.value(repair(f"={form}")[1:].strip())
    return tomlkit.item(line)


def _spellings(line: str, kinds: set[str]) -> list[str]:
    """Return the ways to write a line as TOML, the likeliest first."""
    try:
        number = parse_number(line)
    except AmbiguousNumberError:
        return []
    except ValueError:
        listed = [f"[{line}]"] * ("array" in kinds and line[0] not in "[{")
        return [*listed, *[f"{{ {line} }}"] * ("object" in kinds), line]
    ways = [repr(number).removesuffix(".0")]
    if line[-1] in "%％":  # It stays one, since the reader refuses it where it has two meanings.
        ways = [f'"{line}"']
    elif "," not in line:  # As typed, if that is TOML, so that 0.80 keeps its last figure.
        ways.insert(0, line)
    return ways if kinds & {"number", "integer"} else [f"[{form}]" for form in ways]
