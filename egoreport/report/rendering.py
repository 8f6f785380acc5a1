"""Fill the templates in, once for each medium."""

import re
import traceback
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from jinja2 import TemplateSyntaxError
from markupsafe import Markup

from egoreport.compat.variables import VARIABLES
from egoreport.errors import InputError
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.report.document import data_uri
from egoreport.report.filters import filters
from egoreport.report.loader import Loader
from egoreport.report.sandbox import Sandbox
from egoreport.report.views.variables import variables
from egoreport.text import shorten
from egoreport.vocabulary import Format, Progress, no_progress

if TYPE_CHECKING:
    from egoreport.report.figures import Figures


class Renderer:
    """Renders one appendix. ``missing_items`` holds what the checklist found to be missing.

    Without ``figures`` it gives only text, and does not load Matplotlib.
    """

    def __init__(self, appendix: Appendix, figures: "Figures | None", loader: Loader) -> None:
        self._figures, self._loader = figures, loader
        self._numbers: dict[str, int] = {}
        self.missing_items: list[str] = []
        old = {name: partial(variable, appendix) for name, variable in VARIABLES.items()}
        new = variables(appendix, lambda name: f"section:{name}" in self._numbers)
        self._environment = Sandbox(loader, old | new)
        self._environment.filters.update(filters(appendix.plan.study.design.power))

    def render(self, medium: Format) -> str:
        """Return the report as HTML, with figures and equations in the form the medium takes."""
        if not self._numbers:
            self._render(medium, draft=True)  # Numbers the parts, so that text can point ahead.
        return self._render(medium, draft=False)

    def text(self) -> str:
        """Return the PDF's HTML without its figures and equations, for `verify` to compare."""
        self._render("pdf", draft=True)
        return self._render("pdf", draft=True)

    def page_one(self) -> str:
        """Return page one's HTML, which needs none of the later pages' numbers."""
        return self._render("pdf", draft=True, template="summary.html")

    def _render(self, medium: Format, *, draft: bool, template: str = "report.html") -> str:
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

        helpers = {
            "medium": medium,
            "number": number,
            "number_of": self._numbers.get,
            "shown": lambda label: label in shown,
            "missing": missing,
            "asset": self._loader.asset,
            "math": (lambda latex: "") if draft else partial(_typeset, medium),
            "image": partial(self._image, png=medium == "docx", draft=draft),
        }
        try:
            return _wrap_long_words(self._environment.get_template(template).render(helpers))
        except InputError:
            raise
        except Exception as error:
            if self._loader.house is None:
                raise
            raise self._blame(error) from None

    def _image(self, name: str, alt: str, *, png: bool, draft: bool) -> Markup:
        if self._figures and name not in self._figures.names:
            raise ValueError(
                f"there is no figure {name!r}; use one of {', '.join(self._figures.names)}"
            )
        if draft or not self._figures:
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


def report_text(plan: Plan, progress: Progress = no_progress, *, frozen: bool = False) -> str:
    """Return the PDF's HTML with no figure or equation drawn. ``frozen`` gives release 0.2.0's."""
    return Renderer(Appendix(plan, progress), None, Loader(None, frozen=frozen)).text()


def _wrap_long_words(html: str) -> str:
    """Let a long word in a table break, so that it pushes no column off the page.

    A rule for every cell would break ordinary words too, wherever a table is tight.
    """

    def mend(found: re.Match[str]) -> str:
        return found[1] or f'<span style="overflow-wrap: anywhere">{found[0]}</span>'

    def table(found: re.Match[str]) -> str:
        return re.sub(r"(<[^>]*>)|[^\s<>]{24,}", mend, found[0])

    return re.sub(r"<table\b.*?</table>", table, html, flags=re.S)


def _typeset(medium: Format, latex: str) -> Markup:
    from egoreport.report import equations

    line = " ".join(latex.split())
    return equations.as_image(line) if medium == "pdf" else equations.as_mathml(line)
