"""Fill the templates in, once for each medium."""

import hashlib
import traceback
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import TemplateSyntaxError
from markupsafe import Markup

from egoreport.compat.variables import VARIABLES
from egoreport.errors import InputError
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.plan import Plan
from egoreport.present import numbers
from egoreport.present.records import plan_record
from egoreport.report import equations
from egoreport.report.document import data_uri
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.printed import printed_values, role_values
from egoreport.report.sandbox import Sandbox
from egoreport.text import printable, shorten
from egoreport.vocabulary import VERSION, Format, Progress, no_progress

_TABLES = (
    *("study", "outcome", "index_outcome", "effects", "design", "loss", "visits", "covariates"),
    *("costs", "simulation"),
)
_FILTERS = (
    *(numbers.count, numbers.counted, numbers.figures, numbers.given, numbers.derived),
    *(numbers.decimals, numbers.at_least, numbers.factor, numbers.limit, numbers.percent),
    *(
        numbers.share,
        numbers.rate,
        numbers.money,
        numbers.odds,
        numbers.ratio_at_least,
        numbers.as_printed,
        numbers.effect_size,
        shorten,
    ),
)


class Renderer:
    """Renders one appendix. ``missing_items`` holds what the checklist found to be missing."""

    def __init__(self, appendix: Appendix, figures: Figures, loader: Loader) -> None:
        self._figures, self._loader = figures, loader
        self._numbers: dict[str, int] = {}
        self.missing_items: list[str] = []
        self._environment = Sandbox(loader, _variables(appendix))
        filters: dict[str, Any] = {function.__name__: function for function in _FILTERS}
        filters["power"] = lambda value, reaches=False: numbers.power(
            value, appendix.plan.study.design.power, reaches
        )
        filters["listing"] = lambda words, conjunction="and": Markup(
            numbers.listing([str(Markup.escape(word)) for word in words], conjunction)
        )
        self._environment.filters.update(filters)

    def render(self, medium: Format) -> str:
        """Return the report as HTML, with figures and equations in the form the medium takes."""
        if not self._numbers:
            self._render(medium, draft=True)  # Numbers the parts, so that text can point ahead.
        return self._render(medium, draft=False)

    def text(self) -> str:
        """Return the PDF's HTML without its figures and equations, for `verify` to compare."""
        self._render("pdf", draft=True)
        return self._render("pdf", draft=True)

    def _render(self, medium: Format, *, draft: bool) -> str:
        counts, shown = Counter[str](), set[str]()
        self.missing_items = []

        def number(label: str) -> int:
            kind = label.partition(":")[0]
            counts[kind] += 1
            shown.add(label)
            self._numbers[label] = counts[kind]
            return counts[kind]

        def missing(item: str) -> str:
            self.missing_items.append(str(item))
            return ""

        typeset = equations.as_image if medium == "pdf" else equations.as_mathml
        helpers = {
            "medium": medium,
            "number": number,
            "number_of": self._numbers.get,
            "shown": lambda label: label in shown,
            "missing": missing,
            "asset": self._loader.asset,
            "math": (lambda latex: "") if draft else typeset,
            "image": partial(self._image, png=medium == "docx", draft=draft),
        }
        try:
            return self._environment.get_template("report.html").render(helpers)
        except InputError:
            raise
        except Exception as error:
            if self._loader.house is None:
                raise
            raise self._blame(error) from None

    def _image(self, name: str, alt: str, *, png: bool, draft: bool) -> Markup:
        if name not in self._figures.names:
            raise ValueError(
                f"there is no figure {name!r}; use one of {', '.join(self._figures.names)}"
            )
        if draft:
            return Markup('<img alt="{}">').format(alt)
        data, kind = (
            (self._figures.png(name), "png") if png else (self._figures.svg(name), "svg+xml")
        )
        return Markup('<img src="{}" alt="{}" width="{:.0f}">').format(
            data_uri(data, f"image/{kind}"), alt, self._figures.inches(name) * 96
        )

    def _blame(self, error: Exception) -> InputError:
        """Return the error with the file and line of the user's template that caused it."""
        if isinstance(error, TemplateSyntaxError):
            place, reason = f"{error.filename or error.name}, line {error.lineno}", error.message
        else:
            frames = [
                f
                for f in traceback.extract_tb(error.__traceback__)
                if Path(f.filename) in self._loader.read
            ]
            house = [f for f in frames if Path(f.filename).is_relative_to(self._loader.house or "")]
            frame = next(reversed(house or frames), None)
            place = f"{frame.filename}, line {frame.lineno}" if frame else str(self._loader.house)
            reason = str(error)
        return InputError(
            f"{place}: {shorten(reason or type(error).__name__, 300).rstrip('.')}. "
            "Correct the template, or delete it to use the package's own."
        )


def _variables(appendix: Appendix) -> dict[str, Callable[[], object]]:
    """Return what the templates can see. docs/templates.md describes each."""
    plan, study = appendix.plan, appendix.plan.study
    marked = Markup('<span data-value="{}">{}</span>')
    say = {name: marked.format(name, text) for name, text in printed_values(plan).items()}

    def said(role: RoleInputs) -> dict[str, Any]:
        """Return a role's numbers as printed, and marked if they are the main outcome's."""
        for who, own in plan.inputs.roles.items():
            if own is role:
                return {n.removeprefix(f"{who}."): say[n] for n in say if n.startswith(f"{who}.")}
        return role_values(role)

    return {
        **{name: partial(old, appendix) for name, old in VARIABLES.items()},
        **{name: partial(getattr, study, name) for name in _TABLES},
        "paper": lambda: study.report.paper,
        "detail": lambda: study.report.detail,
        "gives": lambda: study.gives,
        "say": lambda: say,
        "said": lambda: said,
        "results": lambda: plan_record(plan),
        "version": lambda: VERSION,
        "sha256": lambda: hashlib.sha256(study.source.data).hexdigest(),
        "text_sha256": lambda: study.source.text_sha256,
        "study_text": lambda: printable(study.source.text).rstrip(),
    }


def report_text(plan: Plan, progress: Progress = no_progress, *, frozen: bool = False) -> str:
    """Return the PDF's HTML with no figure or equation drawn. ``frozen`` gives release 0.2.0's."""
    appendix = Appendix(plan, progress)
    return Renderer(appendix, Figures(appendix), Loader(None, frozen=frozen)).text()
