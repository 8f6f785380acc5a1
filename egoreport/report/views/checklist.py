"""What SPIRIT, CONSORT and DELTA2 ask of a sample size section, and whether the report has it."""

from collections.abc import Callable
from dataclasses import dataclass

from egoreport.planning.plan import Plan
from egoreport.report.views.trial import is_clustered


@dataclass(frozen=True)
class Item:
    """One item, and the ``section`` that states it.

    An absent item fails ``--strict`` only if it is ``required``. None can be added to those,
    because a study that passes ``--strict`` must go on passing.
    """

    what: str
    asked_by: str
    section: str
    is_stated: bool
    required: bool
    remedy: str


def checklist_of(plan: Plan, has_section: Callable[[str], bool]) -> list[Item]:
    """Return the items that apply. A house style may have left a section out."""
    study = plan.study

    def item(what: str, by: str, section: str, key: str = "", required: bool = True) -> Item:
        given = not key or bool(study.value(key))
        remedy = what[0].upper() + what[1:] + f" ({key})" * (not given)
        return Item(what, by, section, given and has_section(section), required, remedy)

    items = [
        item("the number of participants, and how it was reached", "S19, C16a, D5", "summary"),
        item("the assumptions behind the calculation", "S19, C16a", "inputs"),
        item("the outcome on which the calculation rests", "C16a, D1", "summary", "outcome.name"),
        item("the source of the outcome’s figures", "C16a", "summary", "outcome.source", False),
        item("the significance level, power and allocation", "C16a, D2, D4", "summary"),
        item("the target difference", "C16a, D3", "summary"),
        item(
            "whether the effect is important, realistic or both",
            "D6",
            "inputs",
            "effects.basis",
            False,
        ),
        item("why that effect was chosen", "C16a, D7", "summary", "effects.rationale"),
        item("any allowance for losses", "C16a, D5", "summary"),
        item("how sensitive the size is to its inputs", "D5", "sensitivity"),
    ]
    if plan.interim:
        items.append(item("the rule for stopping", "S28b, C16b", "summary", required=False))
    if is_clustered(plan):
        items += [
            item("the number of clusters, their size and the ICC", "CC7a", "summary"),
            item("how uncertain the ICC is", "CC7a", "inputs", "outcome.icc_range"),
        ]
    return [*items, item("the software used", "C16a", "reproduction", required=False)]
