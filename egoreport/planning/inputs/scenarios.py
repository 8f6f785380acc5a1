"""From a study's keys to a scenario."""

from typing import Any

from egoreport import outcomes
from egoreport.outcomes import Outcome
from egoreport.statistics import sizes
from egoreport.statistics.boundaries import Looks
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import NAMED, Study
from egoreport.vocabulary import EFFECT_ON, Role


def written_values(study: Study) -> dict[str, Any]:
    """Return the planned value of each sensitivity axis, with effects on the file's scale."""
    member = outcomes_of(study)["member"]
    own = {name: float(value) for name, value in (member.derived() | member.values()).items()}
    return own | study.outcome.type_keys() | _design_values(study)


def outcomes_of(study: Study, **changes: Any) -> dict[Role, Outcome]:
    """Return each role's outcome. A change reaches indexes unless they have that key themselves."""
    kind, analysis = study.type_of("member"), study.analysis_of("member")
    member = kind.of(study.outcome.type_keys(), analysis)
    member = kind.of(changes, analysis, member) if changes else member
    like = None if study.has_two_types else member
    own = study.index_outcome.type_keys()
    index = study.type_of("index").of(own, study.analysis_of("index"), like)
    return {"index": index, "member": member}


def scenario_of(study: Study, **changes: Any) -> Scenario:
    """Return the study's scenario with some axes changed. Effects keep their written values."""
    swept = {name: changes.pop(name) for name in outcomes.AXES if name in changes}
    families, values = outcomes_of(study, **swept), _design_values(study) | changes
    for role, name in EFFECT_ON.items():
        measured = role in study.roles
        values[name] = study.scale_of(role).effect(families[role], values[name]) if measured else 0
    index = families["index"]
    if study.outcome.index_variance is not None:  # Standardised effects stay in members' SDs.
        index = index.of({"variance": study.outcome.index_variance}, index.analysis)
    interim = study.interim
    equal = "members" in changes or len(study.design.member_counts) == 1
    return Scenario.of(
        families["member"],
        **{name: value for name, value in values.items() if name in Scenario.__annotations__},
        index=index,
        size_shares=None if equal else _size_shares(study),
        one_outcome=study.has_one_outcome,
        looks=Looks(interim.looks, interim.spending) if interim.looks else None,
    )


def _design_values(study: Study) -> dict[str, Any]:
    """Return the value in force of each input that has a name, apart from the outcome's own."""
    values = {name: study.value(key) for name, key in NAMED.items() if name not in outcomes.KEYS}
    if values["members"] is None:
        values["members"] = sizes.mean_and_sd(_size_shares(study) or ())[0]
    return values | {"alpha": study.alpha_per_test}


def _size_shares(study: Study) -> tuple[float, ...] | None:
    design = study.design
    if design.member_counts:
        return sizes.shares_from_counts(dict(design.member_counts))
    if not design.members_sd or design.members is None:
        return None
    largest = design.members_max or sizes.default_largest(design.members, design.members_sd)
    return sizes.maximum_entropy_shares(design.members, design.members_sd, largest)
