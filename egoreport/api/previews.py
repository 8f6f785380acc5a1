"""The parts of a report that are quick to make, for a page or a notebook."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from egoreport.api.reading import StudyLike, as_study
from egoreport.api.result import Result
from egoreport.planning.cautions.simulation import doubts_formula
from egoreport.planning.key_figures import KeyFigures
from egoreport.planning.plan import Plan, formula_plan, full_plan, is_check_due, reported_plan
from egoreport.present import numbers, records, terminal
from egoreport.present.cautions import sentence
from egoreport.present.key_figures import Standing
from egoreport.present.names import Names
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress, no_progress

if TYPE_CHECKING:
    from egoreport.report.figures import Figures
    from egoreport.report.passages import Passages

# The name that each is given here, by its name in a report. Full detail has the wider ones.
_MAIN_FIGURES = {"power_curve": "power", "needs_curve": "primary_needs"}
_MAIN_FIGURES |= {name: name for name in ("power", "boundary", "design")}


class Preview:
    """A study's key figures, result, statement and main figures. `preview` makes one.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> [(each["name"], each["value"]) for each in egoreport.preview(study).headline()]
    [('networks', '142'), ('participants', '426'), ('power', '80.2%')]
    """

    def __init__(self, study: Study, simulation: bool, progress: Progress) -> None:
        self._study, self._progress = study, progress
        self._in_full = simulation
        self._simulated = study.simulation.size or (simulation and study.gives("simulation"))
        self._by_formula = KeyFigures.by_formula(study)

    @cached_property
    def result(self) -> Result:
        """What ``plan`` returns."""
        return Result(records.plan_record(self._plan), terminal.plan_text(self._plan))

    @property
    def pending(self) -> bool:
        """Whether a report would run a simulation that this preview leaves out."""
        if self._in_full or self._simulated:
            return False
        return self._study.gives("simulation") or is_check_due(self._plan)

    @property
    def answered(self) -> list[str]:
        """The result's doubts about the formula that its simulation has answered."""
        plan = self._plan
        doubts = filter(doubts_formula, (*plan.cautions, *plan.notices))
        return [sentence(plan, doubt) for doubt in doubts if doubt not in plan.unsettled]

    def headline(self) -> list[dict[str, Any]]:
        """Return the networks, participants and power, in a small part of a plan's time.

        Returns
        -------
        list of dict
            Each has a ``name``, its ``number``, that ``value`` as it is printed, a ``label``, and
            whether it falls ``short`` of the target.
        """
        figures = self._by_formula
        if figures.power is None and self._simulated:
            figures = KeyFigures.by_simulation(self._plan)
        shown = Standing.of(figures)
        names = Names.of(self._study)
        test = f", {names.test(self._study.design.primary)}" * (len(self._study.tests) > 1)
        power = f"{'simulated ' * shown.simulated}power{test}"
        target = f"{'short of' if shown.short else 'target'} {shown.target}"
        most = ", at most" * self._study.gives("interim")
        people = f"participants{', expected' if shown.expected else most}"
        networks = f"{names.terms.network.plural} in all{most}"
        rows = (
            ("networks", shown.networks, numbers.count(shown.networks), networks),
            ("participants", shown.participants, numbers.count(shown.participants), people),
            ("power", figures.power, shown.power, f"{power}; {target}"),
        )
        keys = ("name", "number", "value", "label")
        return [
            dict(zip(keys, row, strict=True), short=shown.short and row[0] == "power")
            for row in rows
        ]

    def statement(self) -> dict[str, Any]:
        """Return page one's ``statement``, ``plain_words`` and list of ``notes``, as plain text."""
        from egoreport.report.statement import page_one

        return page_one(self._plan)

    def figures(self) -> Iterator[dict[str, str]]:
        """Draw the main figures in turn, each with its ``name``, ``svg``, ``alt``, ``caption``."""
        outline, figures = self._draft
        for name, given in _MAIN_FIGURES.items():
            if captions := outline.paragraphs.get(f"figure-{name}"):
                yield {
                    "name": given,
                    "svg": figures.svg(name).decode(),
                    "alt": outline.descriptions[f"figure-{name}"],
                    "caption": captions[0].partition(". ")[2],  # Without its number.
                }

    @cached_property
    def _plan(self) -> Plan:
        if self._in_full:
            return reported_plan(self._study, self._progress)
        return (
            full_plan(self._study, self._progress) if self._simulated else formula_plan(self._study)
        )

    @cached_property
    def _draft(self) -> "tuple[Passages, Figures]":
        from egoreport.planning.appendix.numbers import make_appendix
        from egoreport.report.figures import Figures
        from egoreport.report.loader import Loader
        from egoreport.report.passages import read_passages
        from egoreport.report.rendering import Renderer

        appendix = make_appendix(self._plan, self._progress)
        figures = Figures(appendix)
        return read_passages(Renderer(appendix, figures, Loader(None)).text()), figures


def preview(
    study: StudyLike, *, simulation: bool = True, progress: Progress = no_progress
) -> Preview:
    """Return the parts of a report that suit a page or a notebook, without writing any file.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study.
    simulation : bool, default True
        Run the simulation that the report would run. A study whose size is set by simulation is
        always simulated.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Preview
        It works out each part when that is first asked for.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> "142 networks" in egoreport.preview(study).statement()["statement"]
    True
    """
    return Preview(as_study(study), simulation, progress)
