"""Which keys mean nothing in a study, and why. A file that has one is refused; a form hides it."""

from collections.abc import Callable, Iterator

from egoreport import outcomes
from egoreport.outcomes import Outcome
from egoreport.outcomes.base import Feature
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import TABLES, Study

# Some keys or tables, and the cause and remedy that they share.
Reasons = Iterator[tuple[tuple[str, ...], str]]

_COVARIATES = ("covariates.r2_between", "covariates.r2_within")
_VISITS = ("visits", "sensitivity.visits", "sensitivity.visit_correlation")
_ICC = ("outcome.icc", "outcome.icc_range", "sensitivity.icc")
_SPREAD_OF_SIZES = ("design.members_sd", "design.members_max")


def inapplicable(study: Study) -> dict[str, str]:
    """Return the reason for each table and ``table.key`` that does not apply, given or not."""
    reasons = own_inapplicable(study)
    for table in reasons.keys() & TABLES:
        reasons |= {f"{table}.{key}": reasons[table] for key in TABLES[table].model_fields}
    for other in other_studies(study):
        found = own_inapplicable(other.study).items()
        problems = (other.in_file(Problem(*each)) for each in found if each[0] in other.keys)
        reasons |= {problem.key: problem.message for problem in problems}
    return reasons


def own_inapplicable(study: Study) -> dict[str, str]:
    """Return the first reason for each key, leaving out other outcomes and a whole table's keys."""
    reasons: dict[str, str] = {}
    for rule in (_by_role, _by_type, _by_analysis, _by_company):
        for keys, reason in rule(study):
            for key in keys:
                if key.partition(".")[0] not in reasons:
                    reasons.setdefault(key, reason)
    return reasons


def for_types(has: Callable[[type[Outcome]], bool], key: str, actual: str) -> str:
    """Return the reason for something that only some types of outcome have."""
    names = [name for name, kind in outcomes.TYPES.items() if has(kind)]
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]])).replace("_", "-")
    return f'is for {listed} outcomes, and {key} is "{actual}". Remove it, or change {key}.'


def _by_role(study: Study) -> Reasons:
    measured = study.design.measured
    if measured == "both":
        return
    because = f'design.measured is "{measured}"'
    own = ("index_outcome", "outcome.index_variance", "effects.individual_scale")
    yield own, f"is for a trial that measures both roles, and {because}. Remove it."
    remedy = 'Remove it, or set measured = "both" under [design].'
    if measured == "members":
        keys = ("effects.individual", "loss.indexes", "sensitivity.individual")
        yield (*keys, "sensitivity.index_loss"), f"indexes are not measured: {because}. {remedy}"
        return
    keys = ("effects.spillover", "loss.members", "sensitivity.spillover")
    sizes = (*_SPREAD_OF_SIZES, "design.member_counts", "sensitivity.members", "costs.max_members")
    reason = f"members are not measured: {because}. {remedy}"
    yield (*keys, *sizes, "sensitivity.member_loss"), reason
    if not any(map(study.gives, _COVARIATES)):
        yield _ICC, f"one person in a network is measured, so no ICC is used: {because}. {remedy}"
    if not study.gives("design.members"):
        yield ("costs.per_member",), "no members are enrolled. Remove it, or give design.members."


def _by_type(study: Study) -> Reasons:
    tables = {"outcome": study.type_of("member"), "index_outcome": study.type_of("index")}
    for table, kind in tables.items():
        for key in (key for key in outcomes.KEYS.values() if key not in kind.keys):
            reason = for_types(lambda t, k=key: k in t.keys, f"{table}.type", kind.name)  # type: ignore[misc]
            yield (f"{table}.{key.name}",), reason
        for feature, keys in _needing().items():
            if feature not in kind.features:
                yield keys, _lacks(feature, f"{table}.type", kind)
    kind = tables["outcome"]
    for axis in (axis for axis in outcomes.AXES if axis not in kind.axes):
        reason = for_types(lambda t, a=axis: a in t.axes, "outcome.type", kind.name)  # type: ignore[misc]
        yield (f"sensitivity.{axis}",), reason
    if kind.variance_follows_mean:
        reason = for_types(lambda t: not t.variance_follows_mean, "outcome.type", kind.name)
        yield ("outcome.index_variance",), reason


def _needing() -> dict[Feature, tuple[str, ...]]:
    return {"visits": _VISITS, "baseline": ("visits.baseline",), "covariates": _COVARIATES}


def _lacks(feature: Feature, key: str, kind: type[Outcome]) -> str:
    return for_types(lambda other: feature in other.features, key, kind.name)


def _by_analysis(study: Study) -> Reasons:
    kinds = [study.type_of(role) for role in study.roles]
    if all(len(kind.analyses) == 1 for kind in kinds):
        reason = for_types(lambda t: len(t.analyses) > 1, "outcome.type", study.outcome.type)
        yield ("analysis.scale",), reason
    if len({kind.information for kind in kinds}) > 1:
        cause = "one role's information grows with events and the other's with networks"
        yield (
            ("interim",),
            f"{cause}, so no one boundary fits both. Remove it, or measure one role.",
        )


def _by_company(study: Study) -> Reasons:
    design = study.design
    if study.gives("design.member_counts"):
        reason = "design.member_counts already gives the sizes. Remove one."
        yield ("design.members", *_SPREAD_OF_SIZES), reason
    if study.gives("index_outcome"):
        reason = "[index_outcome] describes the indexes. Give their variance there instead."
        yield ("outcome.index_variance",), reason
    elif design.model != "separate":
        reason = 'is for the separate model. Set model = "separate" under [design], or remove it.'
        yield ("outcome.index_variance",), reason
    if not study.gives("visits"):
        yield _VISITS[1:], "the study has one visit. Add a [visits] table, or remove it."
    if study.visits.baseline:
        reason = "would count again the gain from visits.baseline. Keep one of the two."
        yield _COVARIATES, reason
    if design.arms == 2 and study.primary_outcomes == 1:
        cause = "there is one comparison and one primary outcome, so nothing to divide alpha among"
        yield ("design.multiplicity",), f"{cause}. Remove it."
    if study.simulation.size:
        reason = "fixes the size that simulation.size would search for. Keep one of the two."
        yield ("design.networks",), reason
