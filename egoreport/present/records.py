"""Results as the dictionaries that become JSON. Their keys are a public contract."""

import json
from dataclasses import asdict
from typing import Any

from egoreport.planning.checks.simulation import Check
from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.plan import Plan
from egoreport.planning.size.costing import CostedDesign, Costing
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.present import messages
from egoreport.present.numbers import stable
from egoreport.present.reading import reading
from egoreport.vocabulary import FORMAT_VERSION, TESTS, Test

Record = dict[str, Any]
_OF_A_TEST = (
    *("required_networks", "required_networks_exact", "power", "reaches_target"),
    *("detectable_effect", "detectable_ratio", "detectable_scale"),
    *("required_members", "required_members_exact", "fewest_networks"),
    *("optimal_allocation", "networks_at_optimal_allocation", "ratio_to_primary"),
    *("degrees_of_freedom", "textbook_networks", "design_effect", "unclustered_networks"),
)


def plan_record(plan: Plan) -> Record:
    """Return what ``results.json`` holds."""
    simulated = plan.sizing.other_powers if plan.sizing else {}
    others = [
        {"name": other.name, "primary": other.is_primary, "sets_size": other.sets_size}
        | {"simulated_power": (rate := simulated.get(other.number)) and rate.value}
        | _outcome(other)
        for other in plan.other_outcomes
    ]
    return rounded(
        {
            "format": FORMAT_VERSION,
            "primary": plan.study.design.primary,
            **_enrolments(plan),
            **_outcome(plan),
            "chain": asdict(plan.chain),
            "other_outcomes": others or None,
            "interim": plan.interim and asdict(plan.interim),
            "pooled_risk": plan.pooled_risk and asdict(plan.pooled_risk),
            "power_if_sharing_halves": plan.power_if_sharing_halves,
            "costs": plan.costing and _costs(plan.costing),
            "simulation": plan.check and _check(plan, plan.check),
            **_automatic_check(plan),
            **_remarks(plan),
        }
    )


def enrolment_record(enrolment: Enrolment) -> Record:
    """Return an enrolment, with its arms if over two, and those approached if some decline."""
    usual = {"arms": 2, "approached": enrolment.networks}
    return {k: v for k, v in asdict(enrolment).items() if v != usual.get(k)}


def simulation_record(plan: Plan) -> Record:
    """Return what ``simulate --json`` prints."""
    assert plan.check is not None
    about = {"primary": plan.study.design.primary, **_enrolments(plan)}
    return rounded({"format": FORMAT_VERSION} | about | _check(plan, plan.check) | _remarks(plan))


def rounded(record: Record) -> Record:
    """Return a record with its numbers rounded, and with only JSON's own types."""
    result: Record = json.loads(json.dumps(record), parse_float=lambda text: stable(float(text)))
    return result


def to_json(record: Record) -> str:
    """Return strict JSON, one value a line."""
    return json.dumps(record, indent=2, allow_nan=False) + "\n"


def _enrolments(plan: Plan) -> Record:
    record: Record = {"enrolment": enrolment_record(plan.enrolment)}
    if plan.sizing:
        formula = plan.sizing.formula_enrolment
        record["formula_enrolment"] = formula and enrolment_record(formula)
    return record


def _remarks(plan: Plan) -> Record:
    return {"warnings": messages.warnings(plan), "notices": messages.notices(plan)}


def _outcome(plan: OutcomePlan) -> Record:
    return {
        "reading": reading(plan.study),
        "tests": {test: _test(plan, test) for test in TESTS},
        "inputs": _inputs(plan),
        "expected_events": plan.expected_events or None,
        "icc_range": [asdict(end) for end in plan.icc_ends] or None,
    }


def _test(plan: OutcomePlan, test: Test) -> Record:
    result = plan.tests.get(test)
    notes = messages.notes(plan.study, result) if result else [messages.absence(plan.study, test)]
    return {name: result and getattr(result, name) for name in _OF_A_TEST} | {"notes": notes}


def _inputs(plan: OutcomePlan) -> Record:
    design, inputs = plan.study.design, plan.inputs
    main = inputs.roles.get("member") or inputs.roles["index"]
    risks = zip(("control", "treated_index", "exposed_member"), inputs.risks or (), strict=False)
    return {
        "individual": inputs.individual if "index" in inputs.roles else None,
        "spillover": inputs.spillover if "member" in inputs.roles else None,
        "overall": inputs.overall,
        "variance": main.values.get("variance"),
        "risks": dict(risks) or None,
        "icc": inputs.icc,
        "members": inputs.sizes.mean or None,
        "allocation": design.allocation,
        "alpha": design.alpha,
        "alpha_per_test": inputs.alpha_per_test,
        "power": design.power,
        "model": design.model,
        "measured": design.measured,
        "treated": design.treated,
        "roles": {name: _role(role) for name, role in inputs.roles.items()},
    }


def _role(role: RoleInputs) -> Record:
    compared = role.as_randomised or role
    record: Record = {"type": role.type, "analysis": role.analysis}
    record |= {key: getattr(compared, key) for key in ("effect", "ratio", "control", "treated")}
    if role.as_randomised:
        record["full_adherence"] = {"control": role.control, "treated": role.treated}
    if role.margin:
        record |= {"margin": role.margin.effect, "non_inferiority": role.margin.non_inferiority}
    return record | role.values


def _costs(costing: Costing) -> Record:
    def design(costed: CostedDesign | None) -> Record | None:
        if costed is None:
            return None
        return {
            "members": costed.members,
            "allocation": costed.enrolment.allocation,
            **enrolment_record(costed.enrolment),
            "cost": costed.cost,
            "power": costed.power,
        }

    names = ("planned", "equal_size_plan", "cheapest", "within_budget")
    designs = {name: design(getattr(costing, name)) for name in names}
    return designs | {"saving": costing.saving, "max_members": costing.max_members}


def _automatic_check(plan: Plan) -> Record:
    verdict = plan.automatic_check
    if verdict is None:
        return {}
    return {"automatic_check": _check(plan, verdict.check) | {"networks": verdict.networks}}


def _check(plan: Plan, check: Check) -> Record:
    before = check.before_inflation
    return {
        "trials": check.trials,
        "seed": check.seed,
        "failed_fits": check.failed_fits,
        "failed_null_fits": check.failed_null_fits,
        "failures_count_as_not_rejecting": check.counts_failures,
        **({"enrolment_before_inflation": enrolment_record(before)} if before else {}),
        "tests": {test: _simulated(plan, check, test) for test in TESTS},
    }


def _simulated(plan: Plan, check: Check, test: Test) -> Record:
    result = check.tests.get(test)
    power, error = (result.power, result.type_1_error) if result else (None, None)
    notes = ["The automatic check is of the primary test alone."]
    if result:
        notes = messages.simulation_notes(result)
    elif test not in plan.tests:
        notes = [messages.absence(plan.study, test)]
    stopping = {"chance_of_stopping": result and result.chance_of_stopping} if plan.interim else {}
    return {
        "power": power and power.value,
        "power_interval": power and power.interval,
        "formula_power": result and result.formula_power,
        "type_1_error": error and error.value,
        "type_1_error_interval": error and error.interval,
        **({"level": result and result.level} if plan.study.has_margin else {}),
        "contradicts_formula": result and test in check.contradicted,
        **stopping,
        "notes": notes,
    }
