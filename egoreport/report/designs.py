"""Refuse a house style whose words were not written for the study's design.

A template lists the designs that it has words for in a comment, ``{# describes: arms visits #}``.
The package's own list says which designs bear on a file, so no other is asked of an override.
"""

import re
from collections.abc import Callable

from egoreport.errors import InputError
from egoreport.present.numbers import listing
from egoreport.report.loader import Loader
from egoreport.study.others import other_studies
from egoreport.study.schema import Study
from egoreport.vocabulary import Role


def _gives(*keys: str) -> Callable[[Study], bool]:
    return lambda study: any(own.gives(key) for own in _every_outcome(study) for key in keys)


def _any_role(has: Callable[[Study, Role], bool]) -> Callable[[Study], bool]:
    return lambda study: any(has(own, role) for own in _every_outcome(study) for role in own.roles)


def _every_outcome(study: Study) -> list[Study]:
    return [study, *(other.study for other in other_studies(study))]


def _leaves_out_a_figure(study: Study, role: Role) -> bool:
    """Whether an SD or an ICC that would play no part is not given."""
    no_icc = role == "member" and not _gives("outcome.icc", "outcome.design_effect")(study)
    tables = ("outcome", "index_outcome") if role == "index" else ("outcome",)
    has_sd = any(study.gives(f"{table}.{key}") for table in tables for key in ("sd", "variance"))
    return no_icc or (study.scale_of(role).name == "standardised" and not has_sd)


# The designs for which no template of release 0.2.0 has words.
SINCE_FROZEN: dict[str, Callable[[Study], bool]] = {
    "effect_forms": _any_role(
        lambda study, role: study.scale_of(role).name in ("efficacy", "treated")
    ),
    "risk_times": _gives(
        *("outcome.risk_time", "outcome.dropout_time"),
        *("index_outcome.risk_time", "index_outcome.dropout_time"),
    ),
    "unused_figures": _any_role(_leaves_out_a_figure),
    "design_effect": _gives("outcome.design_effect"),
    "recruitment": _gives("recruitment"),
    "inflation": _gives("design.inflation"),
    "adherence": _gives("adherence"),
    "margins": _gives("effects.individual_margin", "effects.spillover_margin"),
    "fading": _gives("visits.cluster_autocorrelation", "visits.baseline_correlation"),
    "arm_names": lambda study: len(study.study.interventions) > 1,
    "small_ratios": lambda study: study.design.small_sample and study.has_ratio,
}
# What a template that declares nothing cannot be assumed to know, and whether a study has it.
DESIGNS: dict[str, Callable[[Study], bool]] = {
    "measured": lambda study: study.design.measured != "both",
    "treated": lambda study: study.design.treated != "indexes",
    "index_outcome": lambda study: (
        study.gives("index_outcome") or study.effects.individual_scale != study.effects.scale
    ),
    "ratios": lambda study: study.has_ratio,
    "visits": lambda study: study.gives("visits"),
    "arms": lambda study: study.design.arms > 2,
    "other_outcomes": lambda study: bool(study.other_outcomes),
    "interim": lambda study: bool(study.interim.looks),
    "simulated_size": lambda study: study.simulation.size,
    **SINCE_FROZEN,
}
_DECLARATION = re.compile(r"\{#-?\s*describes:([^#]*)#\}")
_WORDLESS = re.compile(r"""\{#[^#]*#\}|\{%-?\s*include\s+["']egoreport/[^%]*%\}|<[^<>{]*>|\s""")


def declared(source: str) -> set[str]:
    """Return the designs that a template says it describes."""
    return set(re.findall(r"\w+", " ".join(_DECLARATION.findall(source))))


def refuse_undescribed(study: Study, loader: Loader) -> None:
    """Raise an error that names each house template that could be false of this study."""
    overrides, lines = list(loader.overrides()), []
    used = [name for name, has in DESIGNS.items() if overrides and has(study)]
    if loader.frozen and (later := [name for name in used if name in SINCE_FROZEN]):
        raise InputError(
            f"The house style in {loader.house} was written for an earlier release, and does not "
            f"describe: {listing(later)}. It could print false sentences. Start again from "
            "`egoreport templates DIR`, and copy your changes into those files. house.css and "
            "title.html can be kept as they are."
        )
    for path, own, packaged in overrides:
        lacks = [name for name in used if name in declared(packaged) - declared(own)]
        if lacks and _WORDLESS.sub("", own):
            lines.append(f"  {path} does not describe: {listing(lacks)}")
    if lines:
        raise InputError(
            "The house style was not written for this study's design, and could print false "
            "sentences. Update these files:\n" + "\n".join(lines) + "\n"
            "Delete each to use the package's own, or start again from `egoreport templates DIR`. "
            "If one is already true of the design, say so on its first line: "
            f"{{# describes: {' '.join(used)} #}}"
        )
