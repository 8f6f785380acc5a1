"""Page one's passages, without the rest of the report."""

from typing import Any

from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.plan import Plan
from egoreport.report.loader import Loader
from egoreport.report.passages import read_passages
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import TextFormat, no_progress


def page_one(plan: Plan, dialect: TextFormat = "text") -> dict[str, Any]:
    """Return the ``statement``, the ``plain_words`` and the ``notes`` that stand between them."""
    html = Renderer(Appendix(plan, no_progress), None, Loader(None)).page_one()
    found = read_passages(html, dialect).paragraphs
    return {
        "statement": "\n\n".join(found["statement"]),
        "plain_words": " ".join(found["plain-words"]),
        "notes": found.get("notices", []),
    }
