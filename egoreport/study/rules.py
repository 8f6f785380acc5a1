"""Which keys a study needs, and which values go together. The array functions share these."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from egoreport import outcomes
from egoreport.outcomes.scales import DIFFERENCE
from egoreport.study.applicability import own_inapplicable
from egoreport.study.conditions import for_types
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.study.values import MAX_SCENARIOS, Steps
from egoreport.vocabulary import EFFECT_ON, MAX_OUTCOMES

# A problem, and the other keys whose values it rests on.
Finding = tuple[Problem, tuple[str, ...]]

# Nearly every rule rests on these.
_KIND_OF_TRIAL = ("outcome.type", "index_outcome.type", "design.measured")


def check(study: Study, unread: set[str]) -> list[Problem]:
    """Return the broken rules, except those that rest on a key that could not be read."""
    findings = [*missing(study), *conflicts(study)]
    for other in other_studies(study):
        findings += [
            (other.in_file(problem), tuple(other.keys.get(key, key) for key in keys))
            for problem, keys in (*missing(other.study), *conflicts(other.study))
        ]
    return [problem for problem, keys in findings if not unread & {problem.key, *keys}]


def missing(study: Study) -> Iterator[Finding]:
    """Yield the keys that the study needs and lacks."""
    needed: dict[tuple[str, ...], str] = {}
    if "outcome.icc" not in own_inapplicable(study):
        needed["outcome.icc",] = "Add it under [outcome], such as icc = 0.10."
    for role in study.roles:
        example = f"{EFFECT_ON[role]} = {study.scale_of(role).example}"
        needed[f"effects.{EFFECT_ON[role]}",] = (
            f"Add the effect to detect, such as {example}, under [effects]."
        )
    if "member" in study.roles:
        needed["design.members", "design.member_counts"] = (
            "Add it under [design], such as members = 2."
        )
    if study.gives("visits") and "visits" not in own_inapplicable(study):
        needed["visits.correlation",] = "Add it under [visits], such as correlation = 0.5."
    if study.gives("interim"):
        needed["interim.looks",] = "Add it under [interim], such as looks = 3."
    for keys, remedy in (needed | _needed_by_types(study)).items():
        if not any(map(study.gives, keys)):
            table = keys[0].partition(".")[0]
            yield _finding(keys[0], f"is missing. {remedy}", *keys, table, *_KIND_OF_TRIAL)


def conflicts(study: Study) -> Iterator[Finding]:
    """Yield the keys that do not apply, and the values that cannot stand together."""
    refused = {key: why for key, why in own_inapplicable(study).items() if _asks_for(study, key)}
    for key, reason in refused.items():
        yield _finding(key, reason, *_KIND_OF_TRIAL, "design.model", "design.arms")
    for rule in (_outcomes, _scales, _effects, _sizes, _tests, _limits, _words):
        yield from (finding for finding in rule(study) if finding[0].key not in refused)


def _finding(key: str, message: str, *rests_on: str) -> Finding:
    return Problem(key, message), rests_on


def _ever(condition: Any) -> bool:
    """Whether a condition on numbers, or on arrays of them, holds anywhere."""
    return bool(condition.any() if hasattr(condition, "any") else condition)


def _asks_for(study: Study, key: str) -> bool:
    """Whether a key is given, other than to say what holds anyway."""
    if key == "analysis.scale" and study.analysis.scale == study.analysis_of("member"):
        return False
    return study.visits.baseline if key == "visits.baseline" else study.gives(key)


def _needed_by_types(study: Study) -> dict[tuple[str, ...], str]:
    kinds = {"outcome": study.type_of("member")}
    if study.has_two_types:
        kinds["index_outcome"] = study.type_of("index")
    needed = {}
    for table, kind in kinds.items():
        foreign = (key.name for key in outcomes.KEYS.values() if key not in kind.keys)
        if not study.gives(f"{table}.type") and any(study.gives(f"{table}.{k}") for k in foreign):
            continue  # It is the type that is missing, and the foreign key's refusal says so.
        for names, example in kind.needs.items():
            remedy = f"Add {' or '.join(names)} under [{table}], such as {example}."
            needed[tuple(f"{table}.{name}" for name in names)] = remedy
    return needed


def _outcomes(study: Study) -> Iterator[Finding]:
    outcome, member = study.outcome, study.type_of("member")
    swept = dict.fromkeys(study.sensitivity.axes().keys() & member.axes, 1.0)
    for table, kind, given in (
        ("outcome", member, outcome.type_keys()),
        ("index_outcome", study.type_of("index"), study.index_outcome.type_keys()),
        ("sensitivity", member, swept),
    ):
        for name, message in kind.conflicts(given):
            yield _finding(f"{table}.{name}", message.replace("outcome.", f"{table}."))
    ends = outcome.icc_range
    if ends and study.gives("outcome.icc") and not ends[0] <= outcome.icc <= ends[1]:
        message = f"does not include outcome.icc = {outcome.icc:g}. Widen it, or change the ICC."
        yield _finding("outcome.icc_range", message, "outcome.icc")


def _scales(study: Study) -> Iterator[Finding]:
    member, index = study.type_of("member"), study.type_of("index")
    scale, own = study.scale_of("member"), study.scale_of("index")
    if study.gives("effects.scale") and scale not in member.scales:
        reason = for_types(lambda kind: scale in kind.scales, "outcome.type", member.name)
        yield _finding("effects.scale", reason, *_KIND_OF_TRIAL)
    if study.gives("effects.individual_scale"):
        if own not in index.scales:
            key = "index_outcome.type" if study.has_two_types else "outcome.type"
            reason = for_types(lambda kind: own in kind.scales, key, index.name)
            yield _finding("effects.individual_scale", reason, *_KIND_OF_TRIAL)
    elif study.has_two_types and not (
        own in index.scales if study.gives("effects.scale") else own == index.scales[0]
    ):  # A ratio and a difference can look alike, so neither default is taken for the other.
        options = " or ".join(f'"{each.name}"' for each in index.scales)
        message = f"is missing, and the indexes' outcome has its own type. Set it to {options}."
        yield _finding("effects.individual_scale", message, *_KIND_OF_TRIAL, "effects.scale")
    asked, possible = study.analysis.scale, index.analyses | member.analyses
    if asked and asked not in possible:
        options = " or ".join(f'"{each}"' for each in possible)
        yield _finding(
            "analysis.scale", f"does not fit this outcome. Use {options}.", *_KIND_OF_TRIAL
        )


def _effects(study: Study) -> Iterator[Finding]:
    rests_on = (*_KIND_OF_TRIAL, "effects.scale", "effects.individual_scale")
    for role, table in itertools.product(study.roles, ("effects", "sensitivity")):
        name, scale = EFFECT_ON[role], study.scale_of(role)
        key, written = f"{table}.{name}", getattr(getattr(study, table), name)
        if not study.gives(key):
            continue
        # "-20%" is not −0.2 units, though it is a difference of 20 points in a risk.
        in_points = study.type_of(role).is_share and scale is DIFFERENCE
        if "%" in str(study.source.values[key]) and not in_points:
            message = "a percentage is ambiguous here. Write the effect as a plain number: "
            example = "0.8 for a fall of 20%." if scale.is_ratio else "a difference."
            yield _finding(key, message + example, *rests_on)
        elif reason := scale.refuse(*_ends(written)):
            yield _finding(key, reason, *rests_on)


def _ends(written: Any) -> tuple[float, float]:
    """Return the least and the greatest of a number, an axis or an array."""
    if hasattr(written, "flat"):
        return (written.min(), written.max()) if written.size else (math.nan, math.nan)
    if isinstance(written, Steps):
        written = written[0], written[-1]
    listed = written if isinstance(written, tuple) else (written,)
    return min(listed, default=math.nan), max(listed, default=math.nan)


def _sizes(study: Study) -> Iterator[Finding]:
    members, sd, most = study.design.members, study.design.members_sd, study.design.members_max
    if members is None:
        return
    if most is not None and _ever(most < members):
        yield _finding("design.members_max", "is below design.members. Raise it, or remove it.")
    if _ever((sd > 0) & (members <= 1)):
        message = "a mean and an SD describe sizes of 1 or more, so the mean must be above 1."
        yield _finding("design.members_sd", f"{message} Use design.member_counts instead.")


def _tests(study: Study) -> Iterator[Finding]:
    design = study.design
    if _ever(design.power <= design.alpha):
        message = "must be above alpha. 0.80 or 0.90 is usual."
        yield _finding("design.power", message, "design.alpha")
    one_role = f'design.measured is "{design.measured}"' if len(study.roles) == 1 else ""
    if design.model == "pooled" and (one_role or study.gives("index_outcome")):
        cause = one_role or "the indexes' outcome has figures of its own"
        message = f"pooling takes indexes and members as alike, and {cause}. Remove it."
        yield _finding("design.model", message, "design.measured")
    if design.primary not in study.tests:
        causes = {
            "overall": "the two roles' outcomes differ",
            "joint": "it has no interim boundary",
        }
        options = " or ".join(f'"{test}"' for test in study.tests)
        cause = f"there is no {design.primary} test here: {one_role or causes[design.primary]}"
        yield _finding("design.primary", f"{cause}. Use {options}.", *_KIND_OF_TRIAL)
    ratio = study.has_ratio
    if design.small_sample and (ratio or study.gives("interim")):
        cause = "a ratio, which counts and event times use too" if ratio else "interim looks"
        message = f"t and F tests have no sound form for {cause}. Remove it, and for a small trial"
        yield _finding("design.small_sample", f"{message} set simulation.size = true.")


def _limits(study: Study) -> Iterator[Finding]:
    costs = study.costs
    if study.gives("costs") and costs.per_index + costs.per_member < 1e-6:
        message = "a network must cost something. Give per_index or per_member a value above 0."
        yield _finding("costs.per_index", message, "costs.per_member", "costs")
    scenarios = math.prod(map(len, study.sensitivity.axes().values()))
    if scenarios > MAX_SCENARIOS:
        cause = f"gives {scenarios:,} scenarios, and the limit is {MAX_SCENARIOS:,}"
        yield _finding("sensitivity", f"{cause}. Use fewer values.")
    if (count := len(study.other_outcomes) + 1) > MAX_OUTCOMES:
        cause = f"makes {count} outcomes in all, and the limit is {MAX_OUTCOMES}"
        yield _finding("other_outcomes", f"{cause}. Keep those that the trial is sized for.")


def _words(study: Study) -> Iterator[Finding]:
    listed, arms = study.source.values.get("study.intervention"), study.design.arms
    if isinstance(listed, list) and (count := len(study.study.interventions)) != arms - 1:
        cause = f"lists {count}, and design.arms = {arms} is a control and {arms - 1} more"
        remedy = "Give one entry for each intervention arm, or change design.arms."
        yield _finding("study.intervention", f"{cause}. {remedy}", "design.arms")
    for (first, one), (second, other) in itertools.combinations(study.terms, 2):
        if one.singular.casefold() == other.singular.casefold():
            key, twin = (second, first) if study.gives(f"terms.{second}") else (first, second)
            message = f"is also terms.{twin}, so a reader could not tell them apart. Change one."
            yield _finding(f"terms.{key}", message)
