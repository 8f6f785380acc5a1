"""The page without a browser: edits go in as the page sends them, and its view comes out."""

import egoreport
from egoreport.web.views.draft import describe
from egoreport.web.views.guide import BLANK

STUDY = """\
# Planned at the first meeting.
[design]
members = 2  # named by each index

[outcome]
variance = 1.0  # from the pilot
icc = 0.10      # a guess

# The effects to find.
[effects]
individual = -0.35
spillover = -0.35
"""
# Design H of the published check values: three contacts each, who alone are measured.
HOUSEHOLDS = {
    "terms.network": "household",
    "terms.index": "index patient",
    "terms.member": "contact",
    "design.treated": "members",
    "design.measured": "members",
    "design.members": "3",
    "outcome.icc": "0.1",
}
RISKS = {"outcome.type": "binary", "outcome.control_risk": "0.2", "effects.spillover": "-0.1"}


def text_of(*typed):
    """Return a study's text, from what would be typed for each key."""
    return describe(BLANK, {key: value for part in typed for key, value in part.items()})["text"]


def exact_size(text):
    planned = egoreport.plan(egoreport.parse_study(text), simulation=False)
    return planned["tests"][planned["primary"]]["required_networks_exact"]


class Editor:
    def __init__(self, text=STUDY, guided=False):
        self._guided, self._last = guided, []
        self.view = describe(text, {}, guided=guided)

    def edit(self, typed):
        settled = self.view["settled"]
        self.view = describe(
            settled["text"], settled["changes"], [*self._last, typed], guided=self._guided
        )
        self._last = [typed]
        return self

    def press(self, label):
        return self.edit(self.buttons[label]["edit"])

    @property
    def sections(self):
        return self.view["steps" if self._guided else "sections"]

    @property
    def fields(self):
        return {field["id"]: field for part in self.sections for field in part.get("fields", ())}

    @property
    def buttons(self):
        return {
            " ".join(filter(None, [button["label"], button.get("about")])): button
            for part in self.sections
            for kind in ("tools", "adders", "others")
            for button in part.get(kind, ())
        }

    @property
    def needed(self):
        return {problem["key"] for problem in self.view["problems"] if problem["missing"]}

    @property
    def values(self):
        return self.view["values"]

    @property
    def text(self):
        return self.view["text"]
