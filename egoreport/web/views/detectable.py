"""The answer to "What can I detect?", in the form in which the effects were typed."""

from egoreport.planning.plan import formula_plan
from egoreport.present import numbers
from egoreport.present.effects import detectable_by_role
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.web.views.fields import Record


def detectable(study: Study) -> list[Record]:
    """Return a key figure for each role that the primary test uses."""
    found = detectable_by_role(formula_plan(study), study.design.primary)
    power = f"{numbers.percent(study.design.power)} power"
    if not found:
        label = f"The formula finds no effect that has {power} at this size."
        return [{"name": "detectable", "value": "–", "label": label, "short": True}]
    together = " with both effects" * (len(found) > 1)
    return [
        {
            "name": "detectable",
            "value": capital(effect),
            "label": f"in {study.terms.of(role).plural}, for {power}{together}",
        }
        for role, effect in found.items()
    ]
