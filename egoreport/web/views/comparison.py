"""Two designs side by side: what each change did, in the form's words."""

from typing import Any

import egoreport
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.present import numbers
from egoreport.present.terms import in_terms
from egoreport.study import entries, keys
from egoreport.study.json_schema import choices, is_text, key_schema
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.text import shorten
from egoreport.vocabulary import Progress
from egoreport.web.views import wording
from egoreport.web.views.fields import Record


def comparison(kept: Study, study: Study, progress: Progress) -> Record:
    """Return a row for each step of ``compare``: its changes, and the figures once it is made."""
    compared = egoreport.compare(kept, study, progress=progress)
    steps: dict[int, list[Record]] = {}
    for change in compared["changes"]:
        if not is_text(key_schema(change["key"])):
            steps.setdefault(change["step"], []).append(change)
    rows, networks = [], compared["old"]["networks"]
    for changes in steps.values():
        after = changes[-1]
        told = [_told(kept, study, change) for change in changes]
        power = after["power"] and numbers.power(after["power"], study.design.power)
        rows.append(
            {
                "changes": [each for each in told if each["old"] != each["new"]] or told,
                "networks": numbers.count(after["networks"]),
                "added": numbers.decimals(after["networks"] - networks, 0, signed=True),
                "power": power or "–",
            }
        )
        networks = after["networks"]
    old, new = (egoreport.preview(side, simulation=False).headline() for side in (kept, study))
    figures = [
        {"label": capital(now["label"]), "old": then["value"], "new": now["value"]}
        for then, now in zip(old, new, strict=True)
    ]
    figures[-1]["label"] = "Power"
    if study.gives("outcome.design_effect"):  # It stays as typed, so other sizes move the ICC.
        then, now = (numbers.derived(float(scenario_of(side).icc)) for side in (kept, study))
        figures += [{"label": "ICC implied", "old": then, "new": now}] * (then != now)
    return {"figures": figures, "unit": in_terms("Networks", study), "rows": rows}


def _told(kept: Study, study: Study, change: Record) -> Record:
    key = change["key"]
    is_key = bool(keys.split(key)[1])
    return {
        "label": wording.label(study, key) if is_key else key.replace("_", " ").capitalize(),
        "old": _shown(kept, key, change["old"]),
        "new": _shown(study, key, change["new"]),
    }


def _shown(study: Study, key: str, value: Any) -> str:
    if value is None or value == {}:
        return "not given" if value is None else "included"
    text = numbers.given(value) if isinstance(value, float) else entries.shown(value, {})
    return wording.choice(study, key, text) if choices(key_schema(key)) else shorten(text)
