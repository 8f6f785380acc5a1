"""Write reference/keys.md from the keys' declarations. ``make docs`` runs this."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from egoreport import outcomes
from egoreport.present.declarations import as_typed, tables
from egoreport.present.numbers import listing
from egoreport.study.json_schema import Schema, forms
from egoreport.study.keys import header
from egoreport.study.schema import DECLARED, NAMED, TABLES
from egoreport.study.terms import Terms

PAGE = Path(__file__).parent / "reference/keys.md"
GUIDE = "../guides/describing.md"
HEAD = f"""\
<!-- `make docs` writes this page. To change it, edit the declarations in egoreport/study/. -->

# Keys

These are all the keys of a study file, by table. [The study file](study-file.md) says which ones a
trial needs, and [Describing your trial]({GUIDE}) shows how to use them.
"""
# The defaults that other keys decide, which a schema cannot express.
IMPLIED = {
    "outcome.follow_up": "1 for a count",
    "outcome.dropout": "0",
    "effects.scale": "[set by the type](study-file.md#what-each-type-of-outcome-needs)",
    "effects.individual_scale": "`scale`",
    "design.primary": '`"conjunctive"`, or the one test that the design has',
    "design.model": f'`"pooled"`, unless [the design rules it out]({GUIDE}#the-model)',
    "adherence.by": '`"person"` if only members are treated, and otherwise `"network"`',
} | {f"terms.{name}": f'`"{term}"`' for name, term in Terms()}
# The tables that repeat keys of others.
BORROWED = ("index_outcome", "other_outcomes")


def page() -> str:
    """Return the page."""
    sections = [HEAD]
    for name, table in tables().items():
        rows = _axes(table) if name == "sensitivity" else _keys(name, table)
        sections.append(
            f"## `{header(name)}`\n\n{table['description']}\n\n" + "\n".join(rows) + "\n"
        )
    return "\n".join(sections)


def _keys(table: str, schema: Schema) -> Iterator[str]:
    own = dict(schema["properties"])
    for other in ("outcome", "effects") if table in BORROWED else ():
        if shared := [name for name in own if name in TABLES[other].model_fields]:
            yield f"It takes these keys of `[{other}]`: {listing([f'`{n}`' for n in shared])}.\n"
            own = {name: each for name, each in own.items() if name not in shared}
    yield "| Key | Meaning | Values |\n| --- | --- | --- |"
    for name, key in own.items():
        default = IMPLIED.get(f"{table}.{name}")
        if not default and "default" in key:
            default = f"`{as_typed(key['default'])}`"
        values = f"{_values(key)}. The default is {default}." if default else f"{_values(key)}."
        yield f"| `{name}` | {_meaning(table, name, key)} | {values[0].upper()}{values[1:]} |"


def _axes(schema: Schema) -> Iterator[str]:
    yield f"Each axis is [a list or a range]({GUIDE}#what-if-the-figures-are-wrong).\n"
    yield "| Axis | The key that it varies |\n| --- | --- |"
    for name in sorted(schema["properties"], key=lambda name: list(DECLARED).index(NAMED[name])):
        yield f"| `{name}` | `{NAMED[name]}` |"


def _meaning(table: str, name: str, key: Schema) -> str:
    text = re.sub(r"\b\w+_\w+\b|\[.*?\]|\{.*?\}", r"`\g<0>`", key["description"])
    if table == "outcome" and name in outcomes.KEYS:
        types = [n for n, kind in outcomes.TYPES.items() if outcomes.KEYS[name] in kind.keys]
        text += f" It is for {listing(types).replace('_', '-')} outcomes."
    return text


def _values(key: Schema) -> str:
    if "enum" in key:
        *others, last = (f"`{as_typed(value)}`" for value in key["enum"])
        return f"{', '.join(others)} or {last}"
    return ", or ".join(sorted(map(_form, forms(key)), key=lambda form: "list" in form))


def _form(form: Schema) -> str:
    plain = {"string": "text", "boolean": "`true` or `false`", "object": "a table"}
    if form["type"] == "array":
        return "a list of two" if form.get("maxItems") == 2 else "a list"
    if form["type"] in plain:
        return plain[form["type"]]
    kind, low, high = "a whole number" if form["type"] == "integer" else "a number", *_limits(form)
    return f"{kind} {low} {high}".rstrip()


def _limits(form: Schema) -> tuple[str, str]:
    """Return a number's limits, leaving out those that only keep the arithmetic safe."""
    low, high = form["minimum"], form["maximum"]
    if low < -1e6:
        return "", ""
    tiny = 0 < low < 1e-3
    start = "above 0" if tiny else f"from {low:g}"
    if high > 1e6 or (tiny and high == 1e6):
        return start, "" if tiny else "up"
    if high < 1 and math.isclose(high, 1, abs_tol=1e-5):
        return start, "and below 1" if tiny else "to just below 1"
    return start, f"and up to {high:,g}" if tiny else f"to {high:,.10g}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
