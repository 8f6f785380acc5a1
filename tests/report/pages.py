"""A report's text, read back without drawing a figure or setting a page."""

import re
import tomllib
from functools import cached_property

import egoreport
from egoreport.planning.plan import full_plan
from egoreport.report.passages import read_passages
from egoreport.report.rendering import report_text
from egoreport.vocabulary import no_progress
from tests.helpers import toml, words

NUMBER = r"[<>]?(−?\d[\d,]*(?:\.\d+)?)"
TERMS = {"terms": {"network": "household", "index": "index patient", "member": "contact"}}


class Report:
    """The report of a plan. It has no automatic check unless the plan has."""

    def __init__(self, plan):
        self.plan, self.design = plan, plan.study.design
        self.markup = re.sub(r"<style>.*?</style>", "", report_text(plan), flags=re.S)
        self._passages = read_passages(self.markup).paragraphs
        self.statement = " ".join(self._passages["statement"])
        self.notes = " ".join(self._passages.get("notices", []))
        self.plain_words = " ".join(self._passages["plain-words"])

    @classmethod
    def of(cls, *bases, other_outcomes=(), **tables):
        given = tomllib.loads(toml(*bases, **tables))
        given |= {"other_outcomes": other_outcomes} if other_outcomes else {}
        return cls(full_plan(egoreport.read_study(given), no_progress))

    @cached_property
    def text(self):
        return words(self.markup)

    def section(self, name):
        """Return a section's markup."""
        return re.search(rf'<h2 id="{name}".*?(?=<h2 |</main>)', self.markup, re.S)[0]

    def labels(self, kind):
        return re.findall(rf'id="{kind}-([^"]+)"', self.markup)

    def table(self, label):
        """Return the cells of a table's body."""
        body = re.search(rf'id="table-{label}".*?<tbody>(.*?)</tbody>', self.markup, re.S)[1]
        rows = body.split("</tr>")[:-1]
        return [[words(cell) for cell in re.findall(r"<td.*?</td>", row, re.S)] for row in rows]


def read(text, pattern):
    """Return the numbers at each # of the pattern, or None if the text does not say it."""
    match = re.search(pattern.replace("#", NUMBER), text)
    return match and [float(n.replace(",", "").replace("−", "-")) for n in match.groups()]
