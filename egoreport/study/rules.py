"""Which keys a study needs, and which values go together. The array functions share these."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from egoreport import outcomes
from egoreport.study.applicability import own_inapplicable
from egoreport.study.conditions import ever, for_types
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.study.values import MAX_SCENARIOS, Steps
from egoreport.vocabulary import EFFECT_ON, MAX_OUTCOMES

# A problem, and the other keys whose values it rests on.
Finding = tuple[Problem, tuple[str, ...]]

# Nearly every rule rests on these.
_KIND_OF_TRIAL = ("outcome.type", "index_outcome.type", "design.measured")
_RESTS_ON_ICC = (
    *("outcome.icc_range", "sensitivity.icc", "visits.cluster_autocorrelation"),
    *("covariates.r2_between", "covariates.r2_within"),
)
# Figures in the outcome's own unit, which mean nothing without its SD.
_IN_UNITS = ("control_mean", "variance", "sd", "index_variance")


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
    if _needs_icc(study):
        instead = ", or give design_effect instead" * (study.roles == ("member",))
        needed["outcome.icc", "outcome.design_effect"] = (
            f"Add it under [outcome], such as icc = 0.10{instead}."
        )
    for role in study.roles:
        example = f"{EFFECT_ON[role]} = {study.scale_of(role).example}"
        alone = "members" if role == "index" else "indexes"
        instead = f' If only {alone} are measured, set design.measured = "{alone}".'
        needed[f"effects.{EFFECT_ON[role]}",] = (
            f"Add the effect to detect, such as {example}, under [effects]."
            + instead * (not study.gives("design.measured"))
        )
    if "member" in study.roles:
        needed["design.members", "design.member_counts"] = (
            "Add it under [design], such as members = 2."
        )
    if study.gives("visits") and "visits" not in own_inapplicable(study):
        # With one follow-up visit, only its correlation with the baseline is used.
        once = not (ever(study.visits.count > 1) or study.gives("sensitivity.visits"))
        keys = ("visits.correlation", *["visits.baseline_correlation"] * once)
        needed[keys] = "Add it under [visits], such as correlation = 0.5."
    if ever(study.design.inflation > 1):
        needed["design.inflation_reason",] = (
            'Say what it allows for under [design], as in inflation_reason = "shared clinics".'
        )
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
    for rule in (_outcomes, _scales, _effects, _sizes, _adherence, _tests, _limits, _words):
        yield from (finding for finding in rule(study) if finding[0].key not in refused)


def _finding(key: str, message: str, *rests_on: str) -> Finding:
    return Problem(key, message), rests_on


def _asks_for(study: Study, key: str) -> bool:
    """Whether a key is given, other than to say what holds anyway."""
    if key == "analysis.scale" and study.analysis.scale == study.analysis_of("member"):
        return False
    return study.visits.baseline if key == "visits.baseline" else study.gives(key)


def _needs_icc(study: Study) -> bool:
    """Whether two people in a network are measured, or another key rests on the ICC."""
    if study.roles == ("member",) and study.has_one_member:
        return any(map(study.gives, _RESTS_ON_ICC))
    return "outcome.icc" not in own_inapplicable(study)


def _needed_by_types(study: Study) -> dict[tuple[str, ...], str]:
    kinds = {"outcome": study.type_of("member")}
    if study.has_two_types:
        kinds["index_outcome"] = study.type_of("index")
    needed = {}
    for table, kind in kinds.items():
        foreign = (key.name for key in outcomes.KEYS.values() if key not in kind.keys)
        if not study.gives(f"{table}.type") and any(study.gives(f"{table}.{k}") for k in foreign):
            continue  # It is the type that is missing, and the foreign key's refusal says so.
        roles = [r for r in study.roles if study.type_of(r) is kind]
        alike = [name for name in ("outcome", "index_outcome") if name == table or len(kinds) == 1]
        in_units = any(study.gives(f"{t}.{k}") for t in (*alike, "sensitivity") for k in _IN_UNITS)
        for names, example in kind.needs_on(
            [*map(study.scale_of, roles)], in_units=in_units
        ).items():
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
    for table in ("outcome", "sensitivity"):
        if study.gives(f"{table}.icc") and study.gives(f"{table}.design_effect"):
            message = f"says the same as {table}.icc. Keep one of the two."
            yield _finding(f"{table}.design_effect", message)
    ends = outcome.icc_range
    if ends and study.gives("outcome.icc") and not ends[0] <= outcome.icc <= ends[1]:
        message = f"does not include outcome.icc = {outcome.icc:g}. Widen it, or change the ICC."
        yield _finding("outcome.icc_range", message, "outcome.icc")


def _scales(study: Study) -> Iterator[Finding]:
    member, index = study.type_of("member"), study.type_of("index")
    scale, own = study.scale_of("member"), study.scale_of("index")
    if study.gives("effects.scale") and scale not in member.scales:
        reason = for_types(lambda kind: scale in kind.scales, "outcome.type", member.name)
        options = ", ".join(f'"{each.name}"' for each in member.scales)
        reason += f" This type takes {options}."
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
    for role, form in itertools.product(
        study.roles, ("effects.{}", "effects.{}_margin", "sensitivity.{}")
    ):
        key, scale = form.format(EFFECT_ON[role]), study.scale_of(role)
        if not study.gives(key) or (written := study.value(key)) is None:
            continue
        # "-20%" is not −0.2 units, though it is a difference of 20 points in a risk.
        if "%" in str(study.source.values[key]) and not study.effect_is_share(role):
            message = "a percentage is ambiguous here. Write the effect as a plain number: "
            example = "a difference, in the outcome's unit."
            if scale.is_ratio:
                example = '0.8 for a fall of 20%. For a percentage, set scale = "efficacy".'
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
    if most is not None and ever(most < members):
        yield _finding("design.members_max", "is below design.members. Raise it, or remove it.")
    if ever((sd > 0) & (members <= 1)):
        message = "a mean and an SD describe sizes of 1 or more, so the mean must be above 1."
        yield _finding("design.members_sd", f"{message} Use design.member_counts instead.")


def _tests(study: Study) -> Iterator[Finding]:
    design = study.design
    if ever(design.power <= design.alpha):
        message = "must be above alpha. 0.80 or 0.90 is usual."
        yield _finding("design.power", message, "design.alpha")
    if design.model == "pooled" and (cause := study.why_separate):
        message = f"pooling takes indexes and members as alike, and {cause}. Remove it."
        yield _finding("design.model", message, "design.measured")
    if design.primary not in study.tests:
        cause = f"there is no {design.primary} test here: {_why_absent(study)}"
        options = " or ".join(f'"{test}"' for test in study.tests)
        yield _finding("design.primary", f"{cause}. Use {options}.", *_KIND_OF_TRIAL)
    if design.small_sample and (cause := why_no_t_test(study)):
        message = f"t and F tests have no sound form for {cause}. Remove it, and for a small trial"
        yield _finding("design.small_sample", f"{message} set simulation.size = true.")


def _why_absent(study: Study) -> str:
    if len(study.roles) == 1:
        return f'design.measured is "{study.design.measured}"'
    if study.has_margin:
        return "a margin is for one role's effect"
    is_joint = study.design.primary == "joint"
    return "it has no interim boundary" if is_joint else "the two roles' outcomes differ"


def why_no_t_test(study: Study) -> str | None:
    """Return what in a study has no small-sample test, if anything."""
    if study.gives("interim"):
        return "interim looks"
    if any(study.type_of(role).independence for role in study.roles):
        return "a hazard ratio"
    if study.has_ratio and "index" in study.roles:
        return "a ratio, which counts use too, unless members alone are measured"
    return None


def _adherence(study: Study) -> Iterator[Finding]:
    if ever(study.adherence.contamination >= study.adherence.intervention):
        message = "must be below adherence.intervention, or the arms would not differ. Check both."
        yield _finding("adherence.contamination", message, "adherence.intervention")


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
