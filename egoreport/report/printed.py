"""The numbers of page one as they are printed, under the names that PDFs store."""

from collections.abc import Mapping

from markupsafe import Markup

from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.assumptions import smaller_trial
from egoreport.present import numbers as n
from egoreport.report.rounding import plain
from egoreport.report.stated import stated_values


def marked(values: Mapping[str, str], prefix: str = "") -> dict[str, str]:
    """Return printed values, each marked with its name for `verify`."""
    span = Markup('<span data-value="{}">{}</span>')
    return {name: span.format(prefix + name, text) for name, text in values.items()}


def printed_values(plan: Plan) -> dict[str, str]:
    """Return each number of page one as it is printed. Old reports rely on these names."""
    study, inputs, design = plan.study, plan.inputs, plan.study.design
    values = {
        name: n.count(getattr(plan.enrolment, name))
        for name in ("networks", "intervention", "control", "participants")
    }
    values |= {
        "members_in_all": n.count(plan.enrolment.members),
        "needed_networks": n.count(plan.needed.networks),
        "power": n.power(plan.primary.power, design.power, plan.primary.reaches_target),
        "target": n.percent(design.power),
        "alpha": n.given(design.alpha),
        "allocation": n.percent(design.allocation, 6),
        "members": n.given(inputs.sizes.mean) if design.members else n.derived(inputs.sizes.mean),
        "members_sd": n.given(design.members_sd)
        if design.members_sd
        else n.derived(inputs.sizes.sd),
        "icc": n.given(study.outcome.icc),
        "network_loss": n.percent(study.loss.networks, 6),
        "index_loss": n.percent(study.loss.indexes, 6),
        "member_loss": n.percent(study.loss.members, 6),
        "r2_between": n.percent(study.covariates.r2_between, 6),
        "r2_within": n.percent(study.covariates.r2_within, 6),
    }
    for test, result in plan.tests.items():
        values[f"{test}_networks"] = n.count(result.required_networks or 0)
        values[f"{test}_power"] = n.power(result.power, design.power, result.reaches_target)
    if (worse := plan.worse_icc) and worse.power is not None:
        values["worse_icc"] = n.given(worse.icc)
        values["worse_power"] = n.power(worse.power, design.power, worse.reaches_target)
    if plan.check and (simulated := plan.check.tests[design.primary].power):
        values["simulated_power"] = n.rate(simulated.value)
        values["simulated_low"], values["simulated_high"] = map(n.rate, simulated.interval)
    for who, role in inputs.roles.items():
        values |= {f"{who}.{name}": text for name, text in role_values(role).items()}
    return (
        values
        | _effect_values(plan)
        | _design_values(plan)
        | _event_values(plan)
        | stated_values(plan)
    )


def _design_values(plan: Plan) -> dict[str, str]:
    study, design = plan.study, plan.study.design
    first, second = n.odds(design.allocation).split(":")
    values = {
        "odds": f"{first}:{second}",
        "odds_of_arms": ":".join([first] * (design.arms - 1) + [second]),
        "measured": n.count(plan.enrolment.measured),
        "alpha_per_test": plain(study.alpha_per_test),
        "visits": n.count(study.visits.count),
        "visit_correlation": n.given(study.visits.correlation or 0),
        "missed_visits": n.percent(study.visits.missed, 6),
        "index_correlation": plain(plan.inputs.index_correlation),
        "trials": n.count(study.simulation.trials),
    }
    if plan.interim and plan.interim.events:
        values["final_events"] = n.count(plan.interim.events[-1])
    if other := plan.sized_by:
        power = other.primary
        values["other_power"] = n.power(power.power, design.power, power.reaches_target)
    smaller = smaller_trial(design.primary, (other or plan).scenario, plan.enrolment)
    if smaller and smaller[1] < design.power - 0.001:
        values["smaller_networks"] = n.count(smaller[0])
        values["smaller_power"] = n.power(smaller[1], design.power)
    sizing = plan.sizing
    if sizing and sizing.formula_enrolment:
        values["formula_networks"] = n.count(sizing.formula_enrolment.networks)
    if sizing and (rate := sizing.other_powers.get(sizing.set_by)):
        values["other_simulated_power"] = n.rate(rate.value)
    return values


def _event_values(plan: Plan) -> dict[str, str]:
    """Return the events expected over all arms: in everyone, and in each role."""
    interventions = plan.enrolment.arms - 1
    counts = {
        group: count * (1 if group.startswith("control") else interventions)
        for group, count in plan.expected_events.items()
    }
    totals = {"events": sum(counts.values())} | {
        f"{who}_events": sum(count for group, count in counts.items() if who in group)
        for who in plan.inputs.roles
    }
    return {name: n.figures(total, 2, trim=True) for name, total in totals.items()}


def role_values(role: RoleInputs) -> dict[str, str]:
    """Return the numbers of one role's outcome and effect, for its type's phrases."""
    values = {name: plain(value) for name, value in role.values.items()}
    values |= {f"{name}_percent": f"{plain(100 * v)}%" for name, v in role.values.items()}
    scale, sign = (100, "%") if role.is_share else (1, "")
    values |= {
        "written": n.given(role.written),
        "control": plain(scale * role.control) + sign,
        "treated": plain(scale * role.treated) + sign,
        "difference": plain(scale * role.difference),
        "standardised": plain(role.standardised),
    }
    return values if role.ratio is None else values | {"ratio": _ratio(role.ratio)}


def _ratio(value: float) -> str:
    """Return a ratio with figures enough to tell it from 1."""
    return plain(value) if abs(value - 1) > 0.05 else n.given(round(value, 5))


def _effect_values(plan: Plan) -> dict[str, str]:
    study, inputs = plan.study, plan.inputs
    scale, exact = (100 if inputs.risks else 1), study.effects.scale == "difference"
    values = {"overall": n.derived((inputs.overall or 0) * scale)}
    for name, in_sds in zip(("individual", "spillover"), inputs.standardised, strict=True):
        written = n.given(getattr(study.effects, name))
        values[name] = (n.given if exact else n.derived)(getattr(inputs, name) * scale)
        values[f"{name}_written"] = written
        if not inputs.risks:
            standardised = study.effects.scale == "standardised"
            values[f"{name}_sds"] = written if standardised else n.derived(in_sds)
    if inputs.risks:
        control, index, member = inputs.risks
        risks = {"index_risk": n.percent(index, 4), "member_risk": n.percent(member, 4)}
        return values | risks | {"control_risk": n.percent(control, 6)}
    return values | {
        "variance": n.given(inputs.variance),
        "index_variance": n.given(inputs.index_variance),
        "sd": n.given(sd) if (sd := study.outcome.given().get("sd")) else n.derived(inputs.sd),
    }
