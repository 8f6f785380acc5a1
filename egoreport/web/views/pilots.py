"""The pilot panel: a list for each option of ``pilot``, what was read, and the estimates."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from egoreport.errors import InputError
from egoreport.pilot.readers.cells import MAX_MEGABYTES as MAX_MEGABYTES
from egoreport.present import numbers
from egoreport.present.terms import in_terms
from egoreport.study import entries
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.text import shorten
from egoreport.web.editing import estimates
from egoreport.web.editing.drafts import Draft
from egoreport.web.views import wording
from egoreport.web.views.fields import Record

_USUAL = ("network", "outcome", "role", "arm")
_SECOND = "+"  # Marks the list for the second part of an id.
_LABELS = {
    "network": "Which network",
    "network+": "Second part of that id",
    "outcome": "The outcome",
    "role": "Index or member",
    "arm": "The arm",
    "time": "Time to event or censoring",
    "start": "Date follow-up began",
    "end": "Date of event or censoring",
    "event": "Whether the event happened",
    "censored": "Whether censored",
    "contacts": "Members, in a row of totals",
    "cases": "Cases, in a row of totals",
    "index_outcome": "The index's outcome",
    "member_outcomes": "Columns of members' outcomes",
    "person": "Which person",
    "person+": "Second part of a person's id",
    "visit": "Which visit",
    "type": "Kind of outcome",
    "exposure": "Time at risk, for a count",
    "follow_up": "Follow-up, where none is given",
    "measured": "Who was measured",
    "index_label": "The value for an index",
    "intervention_label": "The value for intervention",
    "event_label": "The value for the event",
    "where": "Keep rows where (COL=VALUE)",
    "missing": "Codes for no outcome",
    "decimal": "Decimal mark",
    "date_order": "Order in dates",
}
# An option that names a value, and those that may name its column.
_VALUE_OF = {
    "index_label": ("role",),
    "intervention_label": ("arm",),
    "event_label": ("event", "outcome", "index_outcome"),
}
_PARTS = {
    "outcome": "The outcome without the intervention",
    "icc": "How alike people in a network are",
    "sizes": "The sizes of networks",
    "visits": "How alike one person's visits are",
}


def panel(draft: Draft, data: bytes, name: str, chosen: Mapping[str, str]) -> Record:
    """Return the panel. ``chosen`` has the lists that the user has set; the rest are guessed."""
    from egoreport.api.pilots import upload_columns, upload_estimates

    study = draft.study
    try:
        file = upload_columns(data, name, _options(chosen))
    except InputError as error:
        raise InputError(_in_labels(str(error), study)) from None
    options = {o: v for o, v in file["options"].items() if chosen.get(o) != ""}
    record = {"fields": _lists(study, file, options, chosen)}
    try:
        pilot = upload_estimates(data, name, options)
    except InputError as error:
        return record | {"error": _in_labels(str(error), study)}
    found = {key: entries.shown(_rounded(value), {}) for key, value in pilot["study"].items()}
    found |= {key: in_terms(found[key], study) for key in found if key.endswith(".source")}
    said = {kind: pilot[f"{kind.lower()}s"] for kind in ("Warning", "Notice")}
    return record | {
        "table": _groups(study, pilot),
        "remarks": [(k, _in_labels(text, study)) for k, texts in said.items() for text in texts],
        "printout": pilot["text"],
        "found": found,
        "parts": _parts(draft, found, pilot["study"]),
    }


def _rounded(value: Any) -> Any:
    """Return an estimate to the three figures that a pilot deserves. No share becomes 1."""
    if isinstance(value, list):
        return list(map(_rounded, value))
    if not isinstance(value, float):
        return value
    return 0.999 if 0.999 < value < 1 else float(f"{value:.3g}")


def _options(chosen: Mapping[str, str]) -> dict[str, Any]:
    from egoreport.pilot.request import IDS, Request

    options: dict[str, Any] = {}
    for option in fields(Request):
        typed = chosen.get(option.name, "")
        if option.name in IDS and typed:
            options[option.name] = [typed, *filter(None, [chosen.get(option.name + _SECOND)])]
        elif typed.strip():
            options[option.name] = typed.strip().split("\n") if option.default == () else typed
    return options


def _lists(study: Study, file: Record, options: Record, chosen: Mapping[str, str]) -> list[Record]:
    from egoreport.pilot.request import CHOICES, COLUMNS, IDS, Request, flag

    cells = {column["name"]: column["values"] for column in file["columns"]}

    def choices(option: str) -> list[str] | None:
        if option in COLUMNS:
            return list(dict.fromkeys([*file["candidates"].get(option, ()), *cells]))
        if option in _VALUE_OF:
            return next((cells[c] for o in _VALUE_OF[option] if (c := options.get(o)) in cells), [])
        return list(CHOICES[option]) if option in CHOICES else {"sheet": file["sheets"]}.get(option)

    def one(id: str, option: str, value: str) -> Record:
        listed = choices(option)
        blank = "(none)" if option in COLUMNS else "(work it out)"
        named = {"": blank} | {each: shorten(each, 40) for each in [*(listed or ()), value] if each}
        examples = ", ".join(shorten(cell, 14) for cell in cells.get(value, ())[:3])
        return {
            "id": f"pilot-{id}",
            "key": flag(option),
            "label": _label(id, study),
            "help": f"Such as {examples}" if examples and option in COLUMNS else "",
            "control": "text" if listed is None else "list",
            "options": [{"value": each, "label": label} for each, label in named.items()],
            "value": value if listed is not None else chosen.get(id, value),
            "tag": "a guess" if value and id not in chosen else "",
            "usual": id in _USUAL or bool(value and id not in chosen),
            "covers": [],
        }

    found, given = [], options | ({"sheet": file["sheet"]} if len(file["sheets"]) > 1 else {})
    for option in dict.fromkeys([*_USUAL, *(each.name for each in fields(Request))]):
        value = given.get(option, "")
        if option in IDS:
            parts = [*value, "", ""]
            found += [one(option, option, parts[0]), one(option + _SECOND, option, parts[1])]
        elif choices(option) != []:
            found.append(one(option, option, value if isinstance(value, str) else "\n".join(value)))
    return found


def _label(option: str, study: Study) -> str:
    return in_terms(_LABELS.get(option, capital(option.replace("_", " "))), study)


def _in_labels(text: str, study: Study) -> str:
    """Return a message in the study's terms, with each flag under the label of its list."""
    pieces = text.split('"')  # Every other piece quotes the file.
    text = '"'.join(each if at % 2 else in_terms(each, study) for at, each in enumerate(pieces))
    return re.sub(
        r"(?<!\S)--([a-z]+(?:-[a-z]+)*)",
        lambda flag: f"“{_label(flag[1].replace('-', '_'), study)}”",
        text,
    )


def _groups(study: Study, pilot: Record) -> Record:
    """Return the table of what was read, by role and arm."""
    last = "mean" if all(group["events"] is None for group in pilot["groups"]) else "events"

    def row(group: Record) -> list[str]:
        who = group["role"] and study.terms.of(group["role"]).plural
        why = ", ".join(f"{numbers.count(r['rows'])} ({r['reason']})" for r in group["reasons"])
        value = group[last]
        shown = numbers.count if last == "events" else numbers.figures
        return [
            capital(", ".join(filter(None, [who, group["arm"]])) or "everyone"),
            numbers.count(group["people"]),
            why or "0",
            "–" if value is None else shown(value),
        ]

    return {
        "title": f"What was read: {numbers.counted(pilot['networks'], study.terms.network)}",
        "head": ["Group", "People", "Rows dropped", capital(last)],
        "rows": [row(group) for group in pilot["groups"]],
    }


def _parts(draft: Draft, found: estimates.Found, values: Record) -> list[Record]:
    parts = estimates.parts(draft.study, found)
    # The labels are those that the figures will have once they are taken, in the pilot's unit.
    unit = {key: found[key] for key in ("outcome.time_unit",) if key in found}
    study = Draft.of(draft.text, unit | {"outcome.type": found["outcome.type"]}).study

    def told(key: str, typed: str) -> str:
        value = values.get(key) if found.get(key) == typed else None
        if key.endswith(".type"):
            typed = wording.choice(study, key, typed).lower()
        elif isinstance(value, float | list):
            ends = value if isinstance(value, list) else [value]
            typed = " to ".join(numbers.figures(each, trim=True) for each in ends)
        elif isinstance(value, dict):
            typed = ", ".join(f"{count} with {size}" for size, count in value.items())
        whose = f" ({study.terms.index.plural})" * key.startswith("index_outcome")
        return f"{wording.label(study, key)}{whose}: {typed}"

    return [
        {
            "id": name,
            "label": in_terms(_PARTS[name], study),
            "lines": [told(key, typed) for key, typed in part.items()],
        }
        for name, part in parts.items()
    ]
