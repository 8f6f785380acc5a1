"""What the investigator should be told of a plan.

Each caution is a frozen dataclass, beside the rule that raises it. ``present/cautions.py`` words
them, and mypy holds it to every member of these modules' unions. A warning fails ``--strict`` and
a notice does not, so a new remark on a study that an earlier release passed must be a notice.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from egoreport.planning.cautions import accuracy, inputs, size
from egoreport.planning.cautions.base import Caution as Caution
from egoreport.study.others import other_studies

if TYPE_CHECKING:
    from egoreport.planning.plan import Plan


def warnings(plan: "Plan") -> Iterator[Caution]:
    """Yield the warnings that need no simulation."""
    yield from size.about_size(plan, plan.needed, plan.sized_by is None)
    yield from accuracy.about_accuracy(plan, plan.interim)
    yield from inputs.about_inputs(plan)
    yield from size.about_costs(plan.study, plan.costing)
    for other in plan.other_outcomes:
        yield from size.other_falls_short(other, plan.needed)
        yield from accuracy.other_few_events(other)


def notices(plan: "Plan") -> Iterator[Caution]:
    """Yield what a reader should know, though nothing need be wrong."""
    yield from accuracy.early_for_one_role(plan, plan.interim)
    yield from accuracy.few_clustered_events(plan)
    yield from accuracy.common_event(plan)
    yield from inputs.how_read(plan)
    for other, own in zip(plan.other_outcomes, other_studies(plan.study), strict=True):
        yield from inputs.how_figures_read(other, own.keys)
    yield from size.over_budget(plan.study, plan.costing)
