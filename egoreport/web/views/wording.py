"""The form's words. A key that has none here is shown by the title that it declares."""

import re
from collections.abc import Mapping

from egoreport.present.terms import in_terms
from egoreport.study import keys
from egoreport.study.json_schema import choices, key_schema
from egoreport.study.nouns import capital, noun
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role
from egoreport.web.editing.options import type_at

# {unit} and {units} stand for the study's unit of time.
_LABELS = {
    "design.treated": "Who is treated",
    "design.measured": "Who is measured",
    "design.members": "Members per network",
    "design.members_sd": "SD of members per network",
    "design.allocation": "Share to intervention",
    "design.primary": "The trial must show",
    "analysis.scale": "Analysed as",
    "effects.scale": "Stated as",
    "effects.individual_margin": "Margin for indexes",
    "effects.spillover_margin": "Margin for members",
    "recruitment.members": "Share of named members who enrol",
    "recruitment.indexes": "Share of approached indexes who enrol",
    "adherence.by": "Who decides",
    "effects.individual_scale": "For indexes, stated as",
    "effects.rationale": "Why an effect of this size",
    "loss.networks": "Whole networks lost",
    "loss.indexes": "Indexes lost",
    "loss.members": "Members lost",
    "study.population": "Who the trial is among",
}
_OF_ANY_OUTCOME = {
    "type": "Kind of outcome",
    "control_risk": "Risk under control",
    "control_rate": "Control rate, per {unit}",
    "risk_time": "Risk within ({units})",
    "dropout": "Share who drop out",
    "dropout_time": "Dropout within ({units})",
    "follow_up": "Follow-up ({units})",
}
_FALLS = "This is intervention minus control, so a fall is negative."
_RATIO = "This is the intervention arm's over the control arm's, so 1 is no effect."
_ON_SCALE = {
    "treated": "This is the intervention arm's own figure, in the same form as the control arm's.",
    "efficacy": "This is the share of cases that are prevented. A rise is negative.",
    "difference": _FALLS,
    "standardised": _FALLS,
}
_ROLE_OF: dict[str, Role] = {effect: role for role, effect in EFFECT_ON.items()}
_PEOPLE = {"indexes": "Indexes", "members": "Members", "networks": "Both", "both": "Both"}
_CHOICES: dict[str, Mapping[str, str]] = {
    "treated": _PEOPLE,
    "measured": _PEOPLE,
    "type": {"binary": "Yes or no", "continuous": "A measurement", "count": "A count of events"},
    "scale": {"treated": "Each arm’s figure", "standardised": "Difference in SDs"},
    "by": {"network": "The whole network", "person": "Each person"},
    "primary": {
        "individual": "An effect on indexes",
        "spillover": "An effect on members",
        "overall": "An overall effect",
        "joint": "Any effect (joint test)",
        "conjunctive": "Both effects",
    },
}
_CHOICES["individual_scale"] = _CHOICES["scale"]


def label(study: Study, key: str) -> str:
    """Return the label of a key's field."""
    place, name = keys.split(key)
    words = _LABELS.get(key) or (_OF_ANY_OUTCOME.get(name) if type_at(study, place) else None)
    if place == "effects" and name in _ROLE_OF:
        words = _effect(study, _ROLE_OF[name])
    elif key == "design.members" and study.gives("recruitment.members"):
        words = "Members named per network"
    elif key == "outcome.follow_up" and study.gives("visits"):
        words = "Each visit covers ({units})"
    if words is None:
        title = capital(key_schema(key).get("title") or key)
        return title if place == "terms" else in_terms(title, study)
    return with_units(in_terms(words, study), study, place)


def help_for(study: Study, key: str) -> str:
    """Return a key's line of help. That of an effect says how to write it on its scale."""
    place, name = keys.split(key)
    if place == "effects" and name in _ROLE_OF:
        return _ON_SCALE.get(study.scale_of(_ROLE_OF[name]).name, _RATIO)
    return in_terms(key_schema(key)["description"], study)


def keys_as_labels(study: Study, message: str) -> str:
    """Return a message with each key that it names alone under the label of its field."""

    def named(key: re.Match[str]) -> str:
        return f"“{label(study, key[0])}”" if key_schema(key[0]) else key[0]

    return re.sub(r"\b[a-z_]+\.[a-z_2]+\b(?! =)", named, message)


def _effect(study: Study, role: Role) -> str:
    """Return the label of an effect, which says what kind of number it is."""
    scale, people = study.scale_of(role).name, {"index": "indexes", "member": "members"}[role]
    if scale == "treated":
        return f"Intervention arm’s {people}"
    kind = "SDs of difference" if scale == "standardised" else capital(scale.replace("_", " "))
    return f"{kind} for {people}"


def with_units(text: str, study: Study, place: str = "outcome") -> str:
    """Return a text with the unit of time of the outcome in this table."""
    own = study.source.values.get(f"{place}.time_unit")
    shared = study.outcome.type_keys().get("time_unit") if place == "index_outcome" else None
    unit = noun(str(own or shared or "year").split(" ")[-1])
    return text.replace("{units}", unit.plural).replace("{unit}", unit.singular)


def choice(study: Study, key: str, value: str) -> str:
    """Return the words for one value of a choice."""
    words = _CHOICES.get(key.rpartition(".")[2], {}).get(value)
    return in_terms(capital(words or choices(key_schema(key)).get(value, value)), study)
