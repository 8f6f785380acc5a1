"""The variables of release 0.2.0 that today's templates do not use."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from egoreport import outcomes
from egoreport.compat import names
from egoreport.compat.pivot import Pivot, pivot
from egoreport.compat.tipping import tipping_points
from egoreport.compat.working import old_working
from egoreport.planning.appendix.numbers import Appendix
from egoreport.planning.appendix.walk import Step, walk_from_the_paper
from egoreport.planning.checks.simulation import ALPHA_MARGIN, POWER_MARGIN
from egoreport.present import numbers
from egoreport.report.scenario_tables import scenario_tables
from egoreport.vocabulary import MAX_MEMBERS, Solve

_OF_THE_PLAN = (
    *("inputs", "enrolment", "needed", "tests", "primary", "icc_ends", "worse_icc", "costing"),
    *("expected_events", "formula_trusted", "interim", "other_outcomes"),
    *("sizing", "unsimulated", "sized_by", "power_if_sharing_halves"),
)


def _grids(appendix: Appendix) -> dict[Solve, Pivot]:
    binary = appendix.plan.inputs.risks is not None
    in_points = binary and appendix.plan.study.effects.scale == "difference"
    return {
        solve: pivot(grid, points=binary, axis_points=in_points)
        for solve, grid in appendix.grids.items()
        if solve != "power"
    }


def _walk(appendix: Appendix) -> tuple[Step, ...]:
    renamed = {"variances": appendix.plan.study.outcome.type}
    steps = walk_from_the_paper(appendix.plan)
    return tuple(Step(renamed.get(s.name, s.name), s.networks, s.change) for s in steps)


def _limits(appendix: Appendix) -> dict[str, float]:
    study = appendix.plan.study
    return {
        "members": MAX_MEMBERS,
        "power_points": POWER_MARGIN * 100,
        "type_1_error_per_test": ALPHA_MARGIN * study.alpha_per_test,
        "type_1_error": ALPHA_MARGIN * study.design.alpha,
    }


def _naming(function: Callable[..., str]) -> Callable[[Appendix], object]:
    return lambda appendix: partial(function, treated=appendix.plan.study.design.treated)


VARIABLES: dict[str, Callable[[Appendix], object]] = {
    **{name: attrgetter(f"plan.{name}") for name in _OF_THE_PLAN},
    "tolerances": attrgetter("tolerances"),
    "icc_matters": attrgetter("icc_matters"),
    "working": lambda a: old_working(a.plan, a.working),
    "sizing_working": lambda a: old_working(a.plan, a.sizing_working),
    "roles": attrgetter("plan.inputs.roles"),
    "primary_outcomes": attrgetter("plan.study.primary_outcomes"),
    "name_of_test": _naming(names.name_of_test),
    "name_of_effect": _naming(names.name_of_effect),
    "name_of_group": _naming(names.name_of_group),
    "cautions": lambda a: {caution.kind: caution.values for caution in a.plan.cautions},
    "notices": lambda a: {notice.kind: notice.values for notice in a.plan.notices},
    "key_titles": lambda a: {name: key.title for name, key in outcomes.KEYS.items()},
    "levels": lambda a: a.tolerances[0].levels,
    "tipping": lambda a: tipping_points(a.plan)[1],
    "region_is_shaded": lambda a: bool(a.curves.region and a.curves.region.primary_succeeds),
    "models": attrgetter("curves.models"),
    "scenarios": lambda a: scenario_tables(a, numbers.power),
    "walk": _walk,
    "grids": _grids,
    "limits": _limits,
}
