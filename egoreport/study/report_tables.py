"""The tables that say what the report holds. Outcome types add their axes."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import create_model

from egoreport import outcomes
from egoreport.study import fields, values
from egoreport.study.fields import Table, choice, flag, text, whole
from egoreport.study.trial_tables import NETWORKS
from egoreport.study.values import Steps, number
from egoreport.vocabulary import MAX_VISITS

MAX_TRIALS = 1_000_000
T = TypeVar("T", bound=Table)
Axis = tuple[float, ...] | Steps


def _one_or_each(value: Any) -> str | tuple[str, ...] | None:
    listed = values.names(value)
    return listed if len(listed) > 1 else next(iter(listed), None)


class About(Table):
    """Text for the title block and the prose."""

    title: Annotated[str | None, text("title", "The trial's title.")] = None
    protocol_id: Annotated[str | None, text("protocol's identifier", "Its number or code.")] = None
    version: Annotated[str | None, text("version", "The protocol's version.")] = None
    date: Annotated[str | None, text("date", "The protocol's date.")] = None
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


def _with_type_axes(table: type[T]) -> type[T]:
    added: dict[str, Any] = {}
    for key in (outcomes.KEYS[name] for name in outcomes.AXES):
        added[key.name] = Annotated[Axis, fields.axis(key.title, number(key.name, key.limits))], ()
    return create_model(table.__name__, __base__=table, __doc__=table.__doc__, **added)


@_with_type_axes
class Sensitivity(Table):
    """The axes of the grid, which has every combination of their values."""

    individual: Annotated[Axis, fields.axis("individual effect", number("individual"))] = ()
    spillover: Annotated[Axis, fields.axis("spillover effect", number("spillover"))] = ()
    visits: Annotated[Axis, fields.axis("number of visits", values.whole(1, MAX_VISITS))] = ()
    visit_correlation: Annotated[
        Axis, fields.axis("correlation between visits", number("visit_correlation"))
    ] = ()
    networks: Annotated[Axis, fields.axis("number of networks", values.whole(*NETWORKS))] = ()
    members: Annotated[Axis, fields.axis("number of members", number("members"))] = ()
    icc: Annotated[Axis, fields.axis("ICC", number("icc"))] = ()
    network_loss: Annotated[Axis, fields.axis("loss of networks", number("network_loss"))] = ()
    index_loss: Annotated[Axis, fields.axis("loss of indexes", number("index_loss"))] = ()
    member_loss: Annotated[Axis, fields.axis("loss of members", number("member_loss"))] = ()
    allocation: Annotated[Axis, fields.axis("allocation", number("allocation"))] = ()

    def axes(self) -> dict[str, Any]:
        """Return the axes that were given, outermost first."""
        order = dict.fromkeys(["individual", "spillover", *outcomes.AXES, *dict(self)])
        return {name: levels for name in order if len(levels := getattr(self, name))}


class Simulation(Table):
    """A check of the formulas against simulated trials, or a size set by them."""

    trials: Annotated[
        int, whole(10, MAX_TRIALS, "number of simulated trials", "For each hypothesis.")
    ] = 10_000
    seed: Annotated[int, whole(0, 2**53 - 1, "seed", "The same seed gives the same trials.")] = 1
    size: Annotated[
        bool, flag("sizing by simulation", "Set the enrolment by simulation, not by the formula.")
    ] = False


class Report(Table):
    """How the report is set."""

    paper: Annotated[
        Literal["letter", "a4"], choice(("letter", "a4"), "paper size", "The PDF's pages.")
    ] = "letter"
    detail: Annotated[
        Literal["primary", "full"],
        choice(("primary", "full"), "report's detail", "Full has every figure for every test."),
    ] = "primary"
