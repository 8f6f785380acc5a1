"""The numbers that the statement has given since release 0.3.0.

PDFs store their names, as they do those of ``printed``: never change one's value or format.
"""

import math

from egoreport.planning.checks.verdict import Verdict
from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.inputs.meaning import Experience, meaning_of
from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.assumptions import smaller_trial
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.planning.size.results import whole
from egoreport.present import numbers as n
from egoreport.report import rounding as r
from egoreport.study.schema import DECLARED, NAMED, Study


def stated_values(plan: Plan) -> dict[str, str]:
    """Return each number as it is printed, under the name that PDFs store."""
    study, enrolment = plan.study, plan.enrolment
    values = _typed(study) | {
        "analysed": r.expected(enrolment.analysed),
        "approached": n.count(enrolment.approached),
        "undivided_one_sided_alpha": r.plain(study.design.alpha / study.design.sides),
        "compared": n.count(enrolment.compared),
        "named": (n.given if study.design.members else n.mean_size)(plan.inputs.sizes.mean),
        "named_sd": r.plain(study.design.members_sd or plan.inputs.sizes.sd),
    }
    values |= {f"main.{name}": text for name, text in outcome_values(plan).items()}
    for role, experience in meaning_of(study).roles.items():
        figures = role_figures(plan.inputs.roles[role], experience)
        values |= {f"{role}.{name}": text for name, text in figures.items()}
    sizing = plan.sized_by or plan
    if smaller := smaller_trial(study.design.primary, sizing.scenario, enrolment):
        values["smaller_chance"] = r.power(smaller[1], study.design.power)
    return values | _simulated(plan) | _chain(plan) | _looks(plan)


def _typed(study: Study) -> dict[str, str]:
    """Return each input that is one number and has a name, as ``typed_NAME``."""
    return {
        f"typed_{name}": (r.share if DECLARED[key].is_share else r.coefficient)(value)
        for name, key in NAMED.items()
        if isinstance(value := study.value(key), float)
    }


def outcome_values(own: OutcomePlan) -> dict[str, str]:
    """Return an outcome's correlation, levels and powers."""
    study, design = own.study, own.study.design
    values = {
        "icc": r.coefficient(own.inputs.icc or 0),
        "alpha": r.plain(study.alpha_per_test),
        "one_sided_alpha": r.plain(study.alpha_per_test / design.sides),
        "confidence": r.share(1 - 2 * study.alpha_per_test / design.sides),
        "needs": n.count(own.primary.required_networks) if own.primary.required_networks else "–",
        "power": r.power(own.primary.power, design.power, own.primary.reaches_target),
    }
    for test, result in own.tests.items():
        values[f"{test}_power"] = r.power(result.power, design.power, result.reaches_target)
    if study.gives("outcome.design_effect"):
        values["typed_design_effect"] = r.coefficient(study.value("outcome.design_effect"))
    if ends := study.outcome.icc_range:
        values["lowest_icc"], values["highest_icc"] = map(r.coefficient, ends)
    if (worse := own.worse_icc) and worse.power is not None:
        values["worse_icc"] = r.coefficient(worse.icc)
        values["worse_power"] = r.power(worse.power, design.power, worse.reaches_target)
    return values


def role_figures(role: RoleInputs, experience: Experience) -> dict[str, str]:
    """Return a role's two arms and its effect in each usual form.

    ``from`` and ``to`` are means, shares or rates. A share is ``natural`` as so many in a base, and
    ``diluted`` values are as randomised.
    """
    values = {"by": r.plain(abs(role.difference)), "in_sds": r.plain(abs(role.standardised))}
    values["from"], values["to"] = r.plain(role.control), r.plain(role.treated)
    if role.ratio or experience.kind != "mean":
        values["as_ratio"] = r.coefficient(role.ratio or experience.ratio)
        values["as_written"] = r.coefficient(role.written)
        values["efficacy"] = r.share(1 - role.treated / role.control)
    if experience.kind in ("share", "first_event"):
        values |= _shares(role, experience)
    if margin := role.margin:
        values["margin_at"] = r.plain(margin.treated)
        values["margin_by"] = r.plain(abs(margin.treated - role.control))
    if diluted := role.as_randomised:
        gap = abs(diluted.treated - diluted.control)
        values["diluted_by"] = r.plain(gap)
        values["diluted_sds"] = r.plain(gap / math.sqrt(role.spreads[0]))
        values["diluted_ratio"] = r.coefficient(diluted.ratio or 1)
    return values


def _shares(role: RoleInputs, experience: Experience) -> dict[str, str]:
    shares = dict(zip(("from", "to"), experience.values, strict=True))
    values = {f"share_{name}": r.share(share) for name, share in shares.items()}
    values["points"] = r.plain(100 * abs(role.difference))
    # These are over the time that the control figure was given for.
    for name, mean in (("risk_from", role.control), ("risk_to", role.treated)):
        values[name] = r.share(float(role.outcome.as_stated(mean)))
    values["typed_dropout"] = r.share(role.stated.get("dropout", 0))
    if mixed := experience.as_randomised:
        values["diluted_from"], values["diluted_to"] = map(r.share, mixed)
    if experience.at_margin is not None:
        shares["margin"] = experience.at_margin
        values["share_margin"] = r.share(experience.at_margin)
    base = _natural_base(list(shares.values()))
    values |= {f"natural_{name}": n.count(base * share) for name, share in shares.items()}
    return values | {"natural_base": n.count(base)}


def _natural_base(shares: list[float]) -> int:
    """Return the least power of ten among whom whole numbers of people do the shares justice."""
    gaps = [abs(share - shares[0]) for share in shares if not math.isclose(share, shares[0])]
    allowed = min(0.05 * min(shares), 0.5 * (1 - max(shares)), *(0.08 * gap for gap in gaps))
    bases = [10**power for power in range(2, 13)]
    fair = (b for b in bases if all(abs(round(b * s) / b - s) <= allowed for s in shares))
    return int(next(fair, bases[-1]))


def _simulated(plan: Plan) -> dict[str, str]:
    verdict, target = plan.verdict, plan.study.design.power
    if not isinstance(verdict, Verdict):
        return {}
    power, low, high = r.simulated(verdict.power.value, target, verdict.power.interval)
    values = {
        "check_trials": n.count(verdict.check.trials),
        "check_fitted": n.count(verdict.check.trials - verdict.check.failed_fits),
        "check_power": power,
        "check_low": low,
        "check_high": high,
        "check_level": n.percent(verdict.result.level, 3),
    }
    if verdict.networks:
        values["check_networks"] = n.count(verdict.networks)
    if error := verdict.result.type_1_error:
        values["check_error"] = n.rate(error.value)
    return values


def _chain(plan: Plan) -> dict[str, str]:
    chain, needed = plan.chain, plan.needed
    heads = {"index": needed.networks, "member": needed.members}
    return {
        "independent": n.count(whole(chain.independent) or 0),
        "design_effect": r.design_effect(chain.design_effect),
        "needed_people": n.count(sum(heads[role] for role in chain.roles)),
        **{f"{name}_factor": r.factor(factor) for name, factor in chain.factors.items()},
    }


def _looks(plan: Plan) -> dict[str, str]:
    if not plan.interim:
        return {}
    counts = plan.interim.events or plan.interim.networks or ()
    values: dict[str, str] = {}
    for number, (count, alpha) in enumerate(
        zip(counts, plan.interim.nominal_alpha, strict=True), 1
    ):
        values |= {f"look.{number}.at": n.count(count), f"look.{number}.alpha": n.nominal(alpha)}
    return values
