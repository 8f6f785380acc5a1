"""The null and the alternative hypothesis of each test of one effect, in symbols."""

from dataclasses import dataclass

from markupsafe import Markup

from egoreport.planning.plan import Plan
from egoreport.present import numbers as n
from egoreport.vocabulary import EFFECT_ON

_SYMBOLS = {"individual": "τ", "spillover": "δ", "overall": "O"}


@dataclass(frozen=True)
class Hypotheses:
    """Each by the name of its test."""

    null: dict[str, Markup]
    alternative: dict[str, Markup]

    @classmethod
    def of(cls, plan: Plan) -> "Hypotheses":
        """State them on the scale of the analysis."""
        margins = {str(EFFECT_ON[role]): own.margin for role, own in plan.inputs.roles.items()}
        null, alternative = dict[str, Markup](), dict[str, Markup]()
        for test in (test for test in plan.tests if test in _SYMBOLS):
            margin = margins.get(test)
            lower = margin.direction < 0 if margin else getattr(plan.inputs, test) < 0
            signs = "≥<" if lower else "≤>"
            signs = signs if margin or plan.study.design.sides == 1 else "=≠"
            value = n.derived(margin.effect) if margin else "0"
            null[test], alternative[test] = (
                Markup("<i>{}</i>&nbsp;{}&nbsp;{}").format(_SYMBOLS[test], sign, value)
                for sign in signs
            )
        return cls(null, alternative)
