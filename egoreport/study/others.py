"""Each of [[other_outcomes]] as a study of its own, so that one set of rules and steps serves."""

from dataclasses import dataclass, replace
from typing import Any

from egoreport.study.outcome_tables import Effects, Estimand, Outcome
from egoreport.study.problems import Problem, Source, renamed
from egoreport.study.schema import TABLES, Study
from egoreport.study.trial_tables import Design

# Where each key of another outcome stands in a study of its own.
_PLACES = {name: f"outcome.{name}" for name in Outcome.model_fields} | {
    "individual": "effects.individual",
    "spillover": "effects.spillover",
    "individual_margin": "effects.individual_margin",
    "spillover_margin": "effects.spillover_margin",
    "scale": "effects.scale",
    "analysis_scale": "analysis.scale",
}
_SHARED = ("study", "terms", "design", "recruitment", "loss", "adherence", "report")


@dataclass(frozen=True)
class OtherStudy:
    """The study of the other outcome with this number, from 1. Its alpha is already divided."""

    number: int
    primary: bool
    study: Study

    @property
    def keys(self) -> dict[str, str]:
        """The file's own name for each key of this study."""
        return {place: f"other_outcomes.{self.number}.{name}" for name, place in _PLACES.items()}

    def in_file(self, problem: Problem) -> Problem:
        """Return a problem of this study in the terms of the file."""
        here = "under that [[other_outcomes]]"
        tables = {f"under [{table}]": here for table in ("outcome", "effects", "analysis")}
        return renamed(problem, self.keys | tables)


def other_studies(study: Study) -> list[OtherStudy]:
    """Return a study for each other outcome."""
    return [_other(study, number) for number in range(1, len(study.other_outcomes) + 1)]


def _other(study: Study, number: int) -> OtherStudy:
    other, source = study.other_outcomes[number - 1], study.source
    given = {_PLACES[name]: value for name, value in other.given().items() if name in _PLACES}
    written = {
        key: value
        for key, value in source.values.items()
        if key.partition(".")[0] in _SHARED and key != "design.multiplicity"
    }
    for name, place in _PLACES.items():
        if (key := f"other_outcomes.{number}.{name}") in source.values:
            written[place] = source.values[key]
    tables = {
        name: model.model_construct(
            **{key.partition(".")[2]: v for key, v in given.items() if key.startswith(f"{name}.")}
        )
        for name, model in (("outcome", Outcome), ("effects", Effects), ("analysis", Estimand))
    }
    unshared = {name: model() for name, model in TABLES.items() if name not in _SHARED}
    alpha = study.alpha_per_test if other.primary else study.design.alpha
    changes = unshared | tables | {"other_outcomes": ()}
    design: dict[str, Any] = study.design.given() | {"alpha": alpha, "multiplicity": "none"}
    if not (study.gives("design.model") or study.gives("index_outcome")):
        design.pop("model", None)  # A margin implies the separate model for its own outcome alone.
    own = replace(
        study,
        **changes,  # type: ignore[arg-type]
        design=Design.model_construct(**design),
        source=Source(
            source.name,
            source.data,
            source.text,
            values=written,
            tables=source.tables & set(_SHARED),
        ),
    )
    return OtherStudy(number, other.primary, own)
