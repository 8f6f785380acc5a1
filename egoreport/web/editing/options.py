"""The values that a choice may take in a study, and the keys that stand in for one another."""

from egoreport import outcomes
from egoreport.study import keys
from egoreport.study.json_schema import choices, key_schema
from egoreport.study.others import other_studies
from egoreport.study.schema import Study

# The forms that investigators most often have, where a type of outcome takes either of two.
_USUAL = ("sd", "control_risk")


def offered(study: Study, key: str) -> list[str]:
    """Return those of a choice's values that make sense beside the study's other choices."""
    for other in other_studies(study) if key.startswith("other_outcomes.") else ():
        for own, in_file in other.keys.items():
            if in_file == key:
                return offered(other.study, own)
    kinds = [study.type_of(role) for role in study.roles]
    alike = len(kinds) == 2 and not study.gives("index_outcome")
    limited = {
        "effects.scale": [scale.name for scale in study.type_of("member").scales],
        "effects.individual_scale": [scale.name for scale in study.type_of("index").scales],
        "analysis.scale": dict.fromkeys(name for kind in kinds for name in kind.analyses),
        "design.primary": study.tests,
        "design.model": ("separate", "pooled") if alike else ("separate",),
    }
    return list(limited.get(key, choices(key_schema(key))))


def alternatives(study: Study, key: str) -> tuple[str, ...]:
    """Return the keys that can say what this one says, itself included, the most usual first."""
    place, name = keys.split(key)
    groups: list[tuple[str, ...]] = [("icc", "design_effect"), ("members", "member_counts")]
    if kind := type_at(study, place):
        needs = outcomes.named(kind).needs
        groups += [tuple(sorted(group, key=lambda each: each not in _USUAL)) for group in needs]
    group = next((group for group in groups if name in group), (name,))
    return tuple(each for each in (f"{place}.{name}" for name in group) if key_schema(each))


def type_at(study: Study, place: str) -> str | None:
    """Return the type of the outcome in one of a study's tables, if it holds an outcome."""
    table, _, number = place.partition(".")
    found = getattr(study, table)
    if number:
        found = found[int(number) - 1] if int(number) <= len(found) else None
    return getattr(found, "type", None)


def is_clustered(study: Study) -> bool:
    """Whether two people in one network may be measured, so that the ICC must be asked for."""
    return len(study.roles) == 2 or not study.has_one_member
