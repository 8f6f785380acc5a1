"""Effects in the form in which they were typed: "efficacy 70%", "−3 mmHg", "risk ratio 0.30"."""

from egoreport.outcomes import SCALES
from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.present import numbers as n
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role, Test


def as_typed(study: Study, role: Role, own: RoleInputs, written: float) -> str:
    """Return an effect or a margin that is written on the scale of a role's effect."""
    return _text(study, role, own, own.scale, written)


def detectable(outcome: OutcomePlan, test: Test) -> str | None:
    """Return the smallest effect that a test can detect, or the multiple of the planned pair."""
    result, roles = outcome.tests[test], outcome.inputs.roles
    if result.detectable_effect is None:
        multiple = result.detectable_scale
        return None if multiple is None else f"{n.factor(multiple)} × planned"
    used = {role: own for role, own in roles.items() if test in (EFFECT_ON[role], "overall")}
    role, own = list(used.items())[-1]
    # Only on the scale of the analysis is the overall effect on unlike roles one number.
    alike = len({(each.scale, each.control, each.values.get("sd")) for each in used.values()}) == 1
    scale = own.scale if alike else own.analysis
    null = own.write(own.margin.effect if own.margin else 0.0, scale)
    return _text(outcome.study, role, own, scale, own.write(result.detectable_effect, scale), null)


def detectable_by_role(outcome: OutcomePlan, test: Test) -> dict[Role, str]:
    """Return the effect on each role that a test uses, when together they are just detectable."""
    multiple, found = outcome.tests[test].detectable_scale, dict[Role, str]()
    for role, own in outcome.inputs.roles.items():
        if multiple is not None and (test == EFFECT_ON[role] or test not in EFFECT_ON.values()):
            null = own.margin.effect if own.margin else 0.0
            effect = own.write(null + multiple * (own.effect - null))
            found[role] = _text(outcome.study, role, own, own.scale, effect, own.write(null))
    return found


def unit_of_difference(own: RoleInputs) -> str | None:
    """Return the unit of a difference in means or rates. "0.5% lower" would read as relative."""
    if own.events is not None:
        return n.per(own.time_unit)
    return "SD" if own.in_sds else "percentage points" if own.unit == "%" else own.unit


def _text(
    study: Study, role: Role, own: RoleInputs, scale: str, value: float, null: float | None = None
) -> str:
    """Word an effect. One that was worked out is rounded away from its ``null``."""
    in_percent = SCALES[scale].is_share(own.outcome.stated_as_share(study.figures_of(role)))
    times = 100 if in_percent else 1
    number = n.given(times * value) if null is None else n.beyond(times * value, times * null)
    signed = "+" * (value > 0 and number != "0") + number
    unit = own.unit if own.events is None else n.per(own.time_unit)
    match scale:
        case "difference":
            return n.with_unit(signed, "points" if in_percent else unit_of_difference(own))
        case "standardised":
            return f"{signed} SD"
        case "treated":
            return f"{number + '%' if in_percent else n.with_unit(number, unit)} if treated"
        case _ if in_percent:
            return f"{scale} {number}%"
        case _:
            return f"{scale.replace('_', ' ')} {n.ratio(value) if null is None else number}"
