"""Each design gets the figures that it has, with labels that can be read."""

import itertools
import math
import re

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import make_plan
from egoreport.planning.sensitivity.curves import Curves
from egoreport.report.figures import Figures, boundary, diagram, main, reach, sensitivity
from egoreport.report.figures.style import house_style
from egoreport.vocabulary import no_progress
from tests.helpers import COUNT, EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, RISK_RATIO, study

ALWAYS = {"design", "power_curve", "needs_curve", "power", "primary_needs", "networks_by_design"}
LONG_TERMS = {
    key: f"{key[0]} $\\x$ with a very long name indeed" for key in ("network", "index", "member")
}


def appendix_of(*bases, **tables):
    return make_appendix(make_plan(study(*bases, **tables)), no_progress)


def faults(figure):
    """Return the labels that overlap another, or run off the figure."""
    drawn, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer).padded(-1)

    with house_style(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        FigureCanvasAgg(figure).draw()
    pairs = itertools.combinations(drawn, 2)
    found = [(a.get_text(), b.get_text()) for a, b in pairs if drawn[a].overlaps(drawn[b])]
    outside = [t for t, box in drawn.items() if figure.bbox.count_contains(box.corners()) < 4]
    return found + [text.get_text() for text in outside]


def painted(painter, appendix):
    with house_style():
        return painter(appendix)


def test_a_design_has_only_the_figures_that_apply():
    costs = {"per_index": 10}
    assert set(Figures(appendix_of(INDEXES_ONLY, costs=costs)).names) == ALWAYS
    members = Figures(appendix_of(EVENT_TIME, MEMBERS_ONLY, costs=costs, interim={"looks": 2}))
    extra = {"networks_by_icc", "members_and_model", "boundary", "costs"}
    assert set(members.names) == ALWAYS | extra
    assert b"Pooled" not in members.svg("members_and_model")
    assert not re.search(b"Individual|Overall|Joint", members.svg("networks_by_design"))


@pytest.mark.parametrize(
    "design",
    [
        [COUNT, {"design": {"arms": 3}, "interim": {"looks": 10}}],
        [{"terms": LONG_TERMS, "design": {"treated": "members"}, "interim": {"looks": 2}}],
        [RISK_RATIO, MEMBERS_ONLY, {"interim": {"looks": [0.5, 0.97, 1], "spending": "pocock"}}],
    ],
)
def test_no_label_overlaps_another(design):
    appendix = appendix_of(*design)
    wide = (reach.power_and_region, sensitivity.primary_needs, boundary.boundary)
    for painter in (diagram.design, main.power_curve, main.needs_curve, *wide):
        assert faults(painted(painter, appendix)) == []


def test_figures_use_the_studys_terms():
    terms = {"network": "household", "index": "patient", "member": "contact"}
    more = {"costs": {"per_index": 1, "max_members": 2}, "interim": {"looks": 2}}
    figures = Figures(appendix_of(MEMBERS_ONLY, more, terms=terms, design={"treated": "members"}))
    labels = [re.findall(rb"<text[^>]*>([^<]+)", figures.svg(name)) for name in figures.names]
    assert all(re.search(rb"(?i)household|contact", b" ".join(each)) for each in labels)
    assert not re.search(rb"(?i)network|index|member", b" ".join(itertools.chain(*labels)))


def test_ratios_are_labelled_as_ratios_and_k_as_one_comparisons():
    appendix = appendix_of(COUNT, design={"arms": 3})
    left, right = painted(reach.power_and_region, appendix).axes
    assert left.get_xlabel() == "Networks in one comparison"
    assert left.lines[-1].get_xdata()[0] == appendix.plan.enrolment.networks * 2 / 3
    assert right.get_xlabel() == "Individual effect, rate ratio"
    labels = [float(label.get_text()) for label in right.get_xticklabels()]
    assert 1 in labels
    assert labels == pytest.approx(np.exp(right.get_xticks()))
    assert right.lines[-1].get_xdata()[0] == pytest.approx(math.log(0.6))


def test_no_power_is_drawn_where_a_group_expects_under_five_events():
    lines = Curves(make_plan(study(RISK_RATIO, MEMBERS_ONLY)), ["spillover"]).power
    # Half the networks have 2 members each, at a risk of 0.3 × 0.7.
    assert (np.isnan(lines.y["spillover"]) == (lines.x * 0.21 < 5)).all()
    assert np.isnan(lines.y["spillover"]).any()
