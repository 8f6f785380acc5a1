"""From a study's keys to a scenario."""

from typing import Any

import numpy as np

from egoreport import outcomes
from egoreport.outcomes import Outcome
from egoreport.statistics import sizes
from egoreport.statistics.boundaries import Looks
from egoreport.statistics.design_effect import implied_icc
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import NAMED, Study
from egoreport.vocabulary import EFFECT_ON, Role

_SIZES = ("members", "member_recruitment")


def written_values(study: Study) -> dict[str, Any]:
    """Return the planned value of each sensitivity axis, with effects on the file's scale."""
    member = outcomes_of(study)["member"]
    own = {name: float(value) for name, value in (member.derived() | member.values()).items()}
    icc = {"icc": float(scenario_of(study).icc)}
    return own | study.outcome.type_keys() | _design_values(study) | icc


def written_null(study: Study, role: Role) -> Any:
    """Return the effect on a role under the null hypothesis, as the study would write it."""
    if (margin := study.margin_of(role)) is not None:
        return margin
    return study.scale_of(role).no_effect(outcomes_of(study)[role])[()]


def outcomes_of(study: Study, **changes: Any) -> dict[Role, Outcome]:
    """Return each role's outcome. A change reaches indexes unless they have that key themselves."""
    member = study.type_of("member").of(study.outcome.type_keys(), study.analysis_of("member"))
    member = member.swept(changes) if changes else member
    like = None if study.has_two_types else member
    own = study.index_outcome.type_keys()
    index = study.type_of("index").of(own, study.analysis_of("index"), like)
    return {"index": index, "member": member}


def scenario_of(study: Study, **changes: Any) -> Scenario:
    """Return the study's scenario with some axes changed.

    Effects and margins keep their written values. A design effect holds at the planned sizes, and
    the ICC that it implies there holds at any other.
    """
    swept = {name: changes.pop(name) for name in outcomes.AXES if name in changes}
    resized = {name: changes.pop(name) for name in _SIZES if name in changes}
    families, values = outcomes_of(study, **swept), _design_values(study) | changes
    for role, name in EFFECT_ON.items():
        values |= _hypothesis(study, role, families[role], values[name])
    index, interim = families["index"], study.interim
    if study.outcome.index_variance is not None:  # Standardised effects stay in members' SDs.
        index = index.swept({"variance": study.outcome.index_variance})
    scenario = Scenario.of(
        families["member"],
        **{name: value for name, value in values.items() if name in Scenario.__annotations__},
        index=index,
        size_shares=None if len(study.design.member_counts) == 1 else _size_shares(study),
        one_outcome=study.has_one_outcome,
        looks=Looks(interim.looks, interim.spending) if interim.looks else None,
    )
    if values["design_effect"] is not None and "icc" not in changes:
        scenario = scenario.vary(icc=implied_icc(scenario, values["design_effect"]))
    if "members" in resized:
        resized["size_shares"] = None
    return scenario.vary(**resized) if resized else scenario


def _hypothesis(study: Study, role: Role, outcome: Outcome, written: Any) -> dict[str, Any]:
    """Return a role's effect and margin on the scale of the analysis. The plan fixes the tail."""
    name, scale, margin = EFFECT_ON[role], study.scale_of(role), study.margin_of(role)
    found: dict[str, Any] = {name: scale.effect(outcome, written) if role in study.roles else 0}
    if margin is None:
        return {**found, f"{name}_margin": None}
    above = (study.value(f"effects.{name}") > margin) == scale.rises
    direction = np.where(above, 1.0, -1.0)
    return {
        **found,
        f"{name}_margin": scale.effect(outcome, margin),
        f"{name}_direction": direction,
    }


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
