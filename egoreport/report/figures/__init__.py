"""The report's figures, by name. The study's terms are the only text of its own in them."""

from collections.abc import Callable
from functools import cache

import numpy as np
from matplotlib.figure import Figure

from egoreport.planning.appendix.numbers import Appendix
from egoreport.report.figures import boundary, checks, diagram, main, members, reach, sensitivity
from egoreport.report.figures.style import house_style, save


class Figures:
    """Draws each figure of an appendix once, when it is first asked for."""

    def __init__(self, appendix: Appendix) -> None:
        painters = _painters(appendix)

        @cache
        def drawn(name: str) -> Figure:
            with house_style():
                return painters[name](appendix)

        self.names = tuple(painters)
        self._drawn = drawn
        self.svg: Callable[[str], bytes] = cache(lambda name: save(drawn(name), "svg"))

    def png(self, name: str) -> bytes:
        """Return a figure at print resolution."""
        return save(self._drawn(name), "png")

    def inches(self, name: str) -> float:
        """Return a figure's width."""
        return float(self._drawn(name).get_figwidth())


def _painters(appendix: Appendix) -> dict[str, Callable[[Appendix], Figure]]:
    """Return the figures that the design has."""
    plan, has_members = appendix.plan, appendix.plan.study.can_vary_members
    costed = has_members and plan.costing and np.isfinite(plan.costing.curve).any()
    every = (
        ("design", diagram.design, True),
        ("power_curve", main.power_curve, True),
        ("needs_curve", main.needs_curve, True),
        ("power", reach.power_and_region, True),
        ("primary_needs", sensitivity.primary_needs, True),
        ("networks_by_icc", sensitivity.networks_by_icc, has_members),
        ("networks_by_design", sensitivity.networks_by_design, True),
        ("members_and_model", members.members_and_model, has_members),
        ("boundary", boundary.boundary, plan.interim),
        ("costs", checks.costs, costed),
        ("simulation", checks.simulation, plan.check),
    )
    return {name: painter for name, painter, applies in every if applies}
