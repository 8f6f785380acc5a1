"""What to say of a key that does not exist: where its figure goes, and in what form."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from egoreport import outcomes
from egoreport.errors import Problem
from egoreport.study.keys import KEYS, header, unnumbered
from egoreport.study.lexicon import Name
from egoreport.study.schema import REPEATED, TABLES
from egoreport.study.values import any_number
from egoreport.text import fold, nearest

# So alike that the difference is a slip of the finger. members_cv and members_sd are not.
_TYPO = 0.86
_MIRRORS = ("terms", "index_outcome", "sensitivity", *REPEATED)
# Tables all of whose figures are of one kind.
_OF_ONE_KIND = ("loss", "recruitment", "adherence", "visits", "interim", "costs", "simulation")
# Names that mean little without their table.
_GENERAL = ("correlation", "count", "size", "by", "intervention")


class Guess(NamedTuple):
    """The key or table that was probably meant, if any, and the form that its figure takes."""

    key: str | None = None
    how: str = ""


def guess(key: str, written: Mapping[str, Any]) -> Guess:
    """Return what an unknown key probably stands for, among the file's other values."""
    typed, _, name = unnumbered(key).rpartition(".")
    table = nearest(typed, TABLES, 0.75) or ""
    if name == "format":
        return Guess(name)
    is_table = not typed and isinstance(written[key], dict | list)
    if is_table and (meant := nearest(name, TABLES)):
        return Guess(meant)
    here = {known.partition(".")[2]: known for known in KEYS if known.startswith(f"{table}.")}
    if slip := nearest(name, here, _TYPO):
        return Guess(here[slip])
    # A word for people, such as "members", takes its meaning from the table that it is in.
    by_table = bool(typed) and table != "design" and Name.of(name).names_only_people
    found = (None if by_table else _elsewhere(key, written)) or _by_kind(key, table, written)
    if found:
        return found._replace(key=found.key and _as_in(table, found.key))
    if not typed and (meant := nearest(name, TABLES, 0.8)):
        return Guess(meant)
    anywhere = {known.partition(".")[2]: known for known in reversed(KEYS)} | here
    slip = nearest(name, here, 0.7) or nearest(name, anywhere, 0.75)
    return Guess(slip and anywhere[slip])


def message(key: str, meant: Guess | None) -> str:
    """Return the cause and the remedy."""
    meant = meant or Guess()
    table = key.partition(".")[0]
    takes = f"The tables are {', '.join(TABLES)}."
    if table in TABLES:
        takes = f"{header(table)} takes {', '.join(TABLES[table].model_fields)}."
    if meant.key is None:
        return f"is not a key. {meant.how or takes}"
    if meant.key in TABLES:
        return f"is not a key. Write {header(meant.key)} on a line of its own, with its keys below."
    if meant.key == "format":
        return "is not a key here. `format` goes on the first line, above every table."
    if table == "sensitivity" and not meant.key.startswith(table):
        return f"cannot be swept. {takes}"
    return f"is not a key. {_suggestion(meant)}"


def redirected(problem: Problem, written: Mapping[str, Any]) -> Problem:
    """Add where a figure goes, to the refusal of a key that is for another type of outcome."""
    table, _, name = problem.key.partition(".")
    is_typed = {problem.key, "outcome.type"} <= written.keys()
    if table != "outcome" or not is_typed or not _is_foreign(name, written):
        return problem
    meant = _by_kind(problem.key, table, written)
    if meant is None or _is_foreign((meant.key or "").partition(".")[2], written):
        return problem
    return replace(problem, remedy=f"{problem.remedy} {_suggestion(meant)}")


def _suggestion(meant: Guess) -> str:
    if meant.key is None:
        return meant.how
    home, _, name = meant.key.partition(".")
    how = f" {meant.how}" * bool(meant.how and home != "sensitivity")
    return f"Did you mean {meant.key} ({name} under {header(home)})?{how}"


def _is_foreign(name: str, written: Mapping[str, Any]) -> bool:
    """Whether a name is a key of other types of outcome, and not of this study's."""
    own, kind = outcomes.KEYS.get(name), outcomes.TYPES.get(_outcome_type(written))
    return bool(own and kind and own not in kind.keys)


def _elsewhere(key: str, written: Mapping[str, Any]) -> Guess | None:
    """Return the real key of the same name, if it could take this value in this study."""
    name = key.rpartition(".")[2]
    if name in _GENERAL or _is_foreign(name, written):
        return None
    homes = (f"{table}.{name}" for table in TABLES if table not in _MIRRORS)
    fitting = (home for home in homes if home in KEYS and _could_take(home, written[key]))
    return next(map(Guess, fitting), None)


def _could_take(key: str | None, value: Any) -> bool:
    """Whether a key could hold a value. No number is a phrase, and no fraction a count."""
    table, _, name = (key or "").partition(".")
    if key not in KEYS or not _figures(value):
        return True
    schema: Any = TABLES[table].model_fields[name].json_schema_extra
    unfit = ("string", "integer") if isinstance(value, float) and 0 < value < 1 else ("string",)
    return all(form["type"] not in unfit for form in schema.get("anyOf", [schema]))


def _by_kind(key: str, table: str, written: Mapping[str, Any]) -> Guess | None:
    """Return where a figure goes, by the words of its name, or else of its table's name too."""
    typed, _, last = unnumbered(key).rpartition(".")
    name = Name.of(last)
    if table == "terms" and name.whom:
        return Guess(f"terms.{name.whom}")
    full = Name.of(typed, last)
    is_told = table in (*_OF_ONE_KIND, "") or (table == "effects" and name.names_only_people)
    names = (full, name) if is_told else (name,)
    kinds = (kind for each in names for kind in each.kinds(_outcome_type(written)))
    kind = next((kind for kind in kinds if _could_take(kind.key, written[key])), None)
    if kind is None:
        return None
    only_indexes = fold(str(written.get("design.measured"))) == "indexes"
    whom = name.whom or ("index" if only_indexes or table == "index_outcome" else "member")
    words = _figures(written[key]) or {"value": "its value", "share": "its value"}
    words |= {
        "effect": "individual" if whom == "index" else "spillover",
        "people": "members" if whom == "member" else "indexes",
        "whom": "indexes" if whom == "index" else f"{whom}s",
    }
    place, how = (_filled(text, words) for text in (kind.key or "", kind.how))
    own = place.replace("outcome.", "index_outcome.", 1)
    return Guess((own if name.whom == "index" and own in KEYS else place) or None, how)


def _as_in(table: str, key: str) -> str:
    """Return a key's counterpart in the table where it was sought, if it has one there."""
    home, _, name = key.partition(".")
    if table == "sensitivity" and home in TABLES:
        declared = TABLES[home].declarations().get(name)
        name = declared.name if declared else ""
    elif table == "index_outcome" and home == "outcome":
        name = {"icc": "correlation", "index_variance": "variance"}.get(name, name)
    elif (table, name) == ("study", "name"):
        name = "title"
    elif name != "source" and not (table in REPEATED and home in ("outcome", "effects")):
        return key
    return f"{table}.{name}" if f"{table}.{name}" in KEYS else key


def _outcome_type(written: Mapping[str, Any]) -> str:
    return fold(str(written.get("outcome.type", outcomes.DEFAULT)))


def _figures(value: Any) -> dict[str, str]:
    """Return the figure that was typed, as it is and as a share, if it is a number."""
    with suppress(ValueError):
        number = any_number(value)
        return {"value": f"{number:g}", "share": f"{number / 100 if number > 1 else number:g}"}
    return {}


def _filled(text: str, words: Mapping[str, str]) -> str:
    for name, word in words.items():
        text = text.replace(f"{{{name}}}", word)
    return text
