"""The form: the essentials, whatever else the study has, and buttons that add the rest by name.

The lists here only place and name things. A key or table that they do not mention still appears,
from its declaration, wherever it applies.
"""

from collections.abc import Iterator
from functools import cache

from egoreport import outcomes
from egoreport.present.terms import in_terms
from egoreport.study import keys, reader
from egoreport.study.json_schema import is_text, key_schema
from egoreport.study.nouns import capital
from egoreport.study.schema import REPEATED, TABLES
from egoreport.web.editing import options
from egoreport.web.views import wording
from egoreport.web.views.fields import Fields, Record


def _under(table: str, names: str) -> list[str]:
    return [f"{table}.{name}" for name in names.split()]


# Each section's title, and its keys. It shows them whenever they apply, unless they are additions.
ESSENTIALS = {
    "people": (
        "The networks",
        _under("design", "treated measured members members_sd members_max")
        + _under("outcome", "icc icc_range"),
    ),
    "outcome": (
        "The outcome",
        _under("outcome", "type time_unit control_risk risk_time control_rate follow_up")
        + _under("outcome", " ".join(outcomes.KEYS)),
    ),
    "effect": ("The effect that you hope for", _under("effects", "scale individual spillover")),
    "test": (
        "The test",
        [*_under("design", "power alpha allocation primary model"), "analysis.scale"],
    ),
}
WORDS = {
    "words": (
        "Words for the appendix",
        _under("study", "title population intervention control")
        + _under("outcome", "name source")
        + ["effects.rationale"],
    ),
    "terms": ("What the trial calls them", _under("terms", "network index member")),
}
# Where the other keys of those tables go once they are added: by key, or else by table.
_HOMES = {"outcome": "outcome", "effects": "effect", "design": "test", "analysis": "test"}
_HOMES |= {"study": "words", "terms": "terms"}
_HOMES |= dict.fromkeys(_under("design", "member_counts members_sd members_max"), "people")
_HOMES |= dict.fromkeys(_under("outcome", "design_effect icc_range"), "people")
# What can be added, in order and by the name that a protocol would use: a table, or some keys.
ADDITIONS: dict[str, str | list[str]] = {
    "losses": "loss",
    "dropout over time": _under("outcome", "dropout dropout_time"),
    "consent rates": "recruitment",
    "adherence": "adherence",
    "varying sizes": _under("design", "members_sd members_max"),
    "a range for the ICC": ["outcome.icc_range"],
    "figures that differ for indexes": "index_outcome",
    "visits": "visits",
    "covariates": "covariates",
    "a non-inferiority margin": _under("effects", "individual_margin spillover_margin"),
    "more arms": _under("design", "arms multiplicity"),
    "another outcome": "other_outcomes",
    "interim looks": "interim",
    "an inflation": _under("design", "inflation inflation_reason"),
    "costs": "costs",
    "values to try": "sensitivity",
    "a simulation": "simulation",
    "report settings": "report",
}
_TABLE_NAMES = {table: name for name, table in ADDITIONS.items() if isinstance(table, str)}
# The switch of the three questions has this key's field.
SIZE = "design.networks"
_BASELINE = "visits.baseline"
_GROUPED = {key for group in ADDITIONS.values() if isinstance(group, list) for key in group}
_USUAL = {key for _, listed in (ESSENTIALS | WORDS).values() for key in listed} - _GROUPED


def form(fields: Fields) -> list[Record]:
    """Return the form's sections, in order."""
    places = [place for place, _ in keys.tables(fields.study) if place not in _HOMES]
    added = [place for place in sorted(places, key=keys.position) if _is_added(fields, place)]
    return [
        *(_main(fields, name, *section) for name, section in ESSENTIALS.items()),
        *(_table(fields, place) for place in added),
        _additions(fields, added),
        *(_main(fields, name, *section) for name, section in WORDS.items()),
    ]


def _main(fields: Fields, name: str, title: str, listed: list[str]) -> Record:
    at_home = (key for key in keys.KEYS if key not in _USUAL and _home(key) == name)
    ordered = dict.fromkeys(
        each for key in (*listed, *at_home) for each in options.alternatives(fields.study, key)
    )
    shown = [key for key in ordered if fields.in_view(key, usual=_is_usual(fields, key))]
    return _section(fields, name, in_terms(title, fields.study), shown)


def _table(fields: Fields, place: str) -> Record:
    table, _, number = place.partition(".")
    names = sorted(
        TABLES[table].model_fields, key=lambda n: (n in ("source", "unit"), n == "networks")
    )
    shown = [key for name in names if fields.in_view(key := f"{place}.{name}", usual=True)]
    title = f"Other outcome {number}" if number else _name(fields, table).removeprefix("a ")
    section = _section(fields, place, capital(title), shown)
    section["tools"].append({"label": "Remove", "about": title, "edit": {place: None}})
    about = in_terms(" ".join((TABLES[table].__doc__ or "").split()), fields.study)
    return section | {"help": about, "covers": [place]}


def _section(fields: Fields, name: str, title: str, shown: list[str]) -> Record:
    return {
        "id": name,
        "title": title,
        "fields": [fields.field(key) for key in shown],
        "tools": list(swaps(fields, shown)),
    }


def swaps(fields: Fields, shown: list[str]) -> Iterator[Record]:
    """Yield a button for each figure that could be given in another form."""
    for key in shown:
        for other in options.alternatives(fields.study, key):
            is_usual = other == options.alternatives(fields.study, key)[0]
            wanted = is_usual or (fields.applies(other) and other != "design.member_counts")
            if other not in shown and wanted:
                title = in_terms(key_schema(other)["title"], fields.study)
                yield fields.opener(f"Give the {title} instead", [other])


def _additions(fields: Fields, added: list[str]) -> Record:
    unnamed = [table for table in TABLES if table not in _HOMES | _TABLE_NAMES]
    named: list[Record] = []
    for name, group in (ADDITIONS | {table: table for table in unnamed}).items():
        if group == "visits" and fields.applies(_BASELINE) and not fields.study.visits.baseline:
            edit = {_BASELINE: "true"}
            named.append({"label": "Add a baseline", "edit": edit, "focus": "visits.correlation"})
        if isinstance(group, str):
            named += filter(None, [_table_adder(fields, group, added)])
        elif not fields.in_view(next(filter(fields.applies, group), group[0]), usual=False):
            named += _opener(fields, f"Add {name}", group)
    reached = {key for button in named for key in button["edit"]}
    rest = (key for key in keys.KEYS if _home(key) and key not in reached)
    others = [
        button
        for key in rest
        if not fields.in_view(key, usual=_is_usual(fields, key))
        for button in _opener(fields, wording.label(fields.study, key), [key])
    ]
    return {"id": "add", "title": "Add to the study", "adders": named, "others": others}


def _table_adder(fields: Fields, table: str, added: list[str]) -> Record | None:
    count = sum(place.partition(".")[0] == table for place in added)
    if table in fields.draft.inapplicable or count >= (
        reader.MAX_REPEATS if table in REPEATED else 1
    ):
        return None
    place = f"{table}.{count + 1}" if table in REPEATED else table
    if table not in REPEATED and not any(map(fields.applies, _keys_of(table))):
        return None
    label = f"Add {_name(fields, table)}"
    return {"label": label, "edit": {place: "add"}, "focus": f"section-{place}"}


def _opener(fields: Fields, label: str, group: list[str]) -> list[Record]:
    usable = [key for key in group if fields.applies(key)]
    # A key that will apply once the first is given, such as its reason, is opened with it.
    return [fields.opener(label, [*usable, *group])] if usable else []


def _is_added(fields: Fields, place: str) -> bool:
    opened = any(map(fields.draft.has, _keys_of(place))) and place not in fields.draft.inapplicable
    return fields.study.gives(place) or opened


def _is_usual(fields: Fields, key: str) -> bool:
    if key == "effects.individual_scale":
        return fields.study.has_two_types
    if key in ("outcome.icc", "outcome.design_effect"):
        return options.is_clustered(fields.study)
    return any(each in _USUAL for each in options.alternatives(fields.study, key))


@cache
def _home(key: str) -> str | None:
    home = _HOMES.get(key) or _HOMES.get(key.partition(".")[0])
    is_prose = is_text(key_schema(key)) and key not in _GROUPED and not key.endswith("time_unit")
    return None if key == SIZE else "words" if home and home != "terms" and is_prose else home


def _keys_of(place: str) -> list[str]:
    return [f"{place}.{name}" for name in TABLES[place.partition(".")[0]].model_fields]


def _name(fields: Fields, table: str) -> str:
    return in_terms(_TABLE_NAMES.get(table, table.replace("_", " ")), fields.study)
