"""Where each input comes from."""

from dataclasses import dataclass

from egoreport.report.views.phrases import Phrase, phrase
from egoreport.study.schema import Study

_KEYS = {
    "outcome": "outcome.source",
    "index_outcome": "index_outcome.source",
    "effects": "effects.rationale",
    "visits": "visits.source",
    "covariates": "covariates.source",
    "design": "design.source",
    "recruitment": "recruitment.source",
    "loss": "loss.source",
    "adherence": "adherence.source",
    "inflation": "design.inflation_reason",
}
_IN_THE_STATEMENT = ("outcome", "index_outcome", "effects", "inflation")
_CONVENTIONS = {"design.alpha": (0.05,), "design.power": (0.8, 0.9)}
_FITS_A_CELL = 48


@dataclass(frozen=True)
class Source:
    """A source too long for a cell has a ``note`` under the table, or is in the statement."""

    text: Phrase
    in_cell: bool
    note: str | None


def sources_of(study: Study) -> dict[str, Source]:
    """Return the source of each group of inputs that has one."""
    found, letters = {}, iter("abcdefghij")
    for name, key in _KEYS.items():
        if text := phrase(study.value(key)) if study.gives(key) else None:
            in_cell = len(study.value(key)) <= _FITS_A_CELL
            noted = not in_cell and name not in _IN_THE_STATEMENT
            found[name] = Source(text, in_cell, next(letters) if noted else None)
    return found


def conventions_of(study: Study) -> set[str]:
    """Return the keys whose values are the usual ones."""
    return {key for key, usual in _CONVENTIONS.items() if study.value(key) in usual}
