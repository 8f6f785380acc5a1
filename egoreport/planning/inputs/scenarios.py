"""From a study's keys to a scenario."""

from typing import Any

from egoreport import outcomes
from egoreport.outcomes import Outcome
from egoreport.statistics import sizes
from egoreport.statistics.boundaries import Looks
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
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
        values[name] = families[role].effect(values[name], study.scale_of(role)) if measured else 0
    index = families["index"]
    if study.outcome.index_variance is not None:  # Standardised effects stay in members' SDs.
        index = index.of({"variance": study.outcome.index_variance}, index.analysis)
    design, interim = study.design, study.interim
    equal = "members" in changes or len(design.member_counts) == 1
    return Scenario.of(
        families["member"],
        **values,
        index=index,
        index_correlation=study.index_outcome.correlation,
        size_shares=None if equal else _size_shares(study),
        missed_visits=study.visits.missed,
        baseline=study.visits.baseline,
        r2_between=study.covariates.r2_between,
        r2_within=study.covariates.r2_within,
        alpha=study.alpha_per_test,
        power=design.power,
        measured=design.measured,
        one_outcome=study.has_one_outcome,
        model=design.model,
        sides=design.sides,
        small_sample=design.small_sample,
        arms=design.arms,
        looks=Looks(interim.looks, interim.spending) if interim.looks else None,
    )


def _design_values(study: Study) -> dict[str, Any]:
    design, members = study.design, study.design.members
    if members is None:
        members = sizes.mean_and_sd(_size_shares(study) or ())[0]
    return {
        "individual": study.effects.individual,
        "spillover": study.effects.spillover,
        "members": members,
        "icc": study.outcome.icc,
        "network_loss": study.loss.networks,
        "index_loss": study.loss.indexes,
        "member_loss": study.loss.members,
        "allocation": design.allocation,
        "visits": study.visits.count,
        "visit_correlation": study.visits.correlation,
    }


def _size_shares(study: Study) -> tuple[float, ...] | None:
    design = study.design
    if design.member_counts:
        return sizes.shares_from_counts(dict(design.member_counts))
    if not design.members_sd or design.members is None:
        return None
    largest = design.members_max or sizes.default_largest(design.members, design.members_sd)
    return sizes.maximum_entropy_shares(design.members, design.members_sd, largest)
