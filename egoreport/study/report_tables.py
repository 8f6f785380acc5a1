"""The tables that say what the report holds."""

from typing import Annotated, Any, Literal

from egoreport.study import fields, values
from egoreport.study.fields import Table, choice, flag, text, whole

MAX_TRIALS = 1_000_000


def _one_or_each(value: Any) -> str | tuple[str, ...] | None:
    listed = values.names(value)
    return listed if len(listed) > 1 else next(iter(listed), None)


class About(Table):
    """Text for the title block and the prose."""

    title: Annotated[str | None, text("title", "The trial's title.")] = None
    protocol_id: Annotated[
        str | None, text("protocol's identifier", "The protocol's number or code.")
    ] = None
    version: Annotated[str | None, text("version", "The protocol's version.")] = None
    date: Annotated[str | None, text("date", "The protocol's date. The report shows no other.")] = (
        None
    )
    authors: Annotated[
        tuple[str, ...],
        fields.key(
            "authors",
            "One name, or a list of them.",
            values.names,
            anyOf=[{"type": "array", "items": {"type": "string"}}, {"type": "string"}],
        ),
    ] = ()
    population: Annotated[str | None, text("population", "A phrase: who the trial is among.")] = (
        None
    )
    intervention: Annotated[
        str | tuple[str, ...] | None,
        fields.key(
            "intervention",
            "A phrase: what is given. With more arms, a list may have one for each.",
            _one_or_each,
            anyOf=[{"type": "string"}, {"type": "array", "items": {"type": "string"}}],
        ),
    ] = None
    control: Annotated[str | None, text("control", "A phrase: what it is compared with.")] = None

    @property
    def interventions(self) -> tuple[str, ...]:
        """No phrase, one for all the intervention arms, or one for each of them."""
        given = self.intervention
        return (given,) if isinstance(given, str) else given or ()


class Simulation(Table):
    """A check of the formulas against simulated trials, or a size set by them."""

    trials: Annotated[
        int,
        whole(
            10,
            MAX_TRIALS,
            "number of simulated trials",
            "How many trials to simulate under the planned effects, and under each null.",
        ),
    ] = 10_000
    seed: Annotated[int, whole(0, 2**53 - 1, "seed", "The same seed gives the same trials.")] = 1
    size: Annotated[
        bool, flag("sizing by simulation", "Set the enrolment by simulation, not by the formula.")
    ] = False


class Report(Table):
    """How the report is set."""

    paper: Annotated[
        Literal["letter", "a4"], choice(("letter", "a4"), "paper size", "The size of the pages.")
    ] = "letter"
    detail: Annotated[
        Literal["primary", "full"],
        choice(
            ("primary", "full"),
            "report's detail",
            "Whether to report on the primary test, or give every table and figure for every test.",
        ),
    ] = "primary"
