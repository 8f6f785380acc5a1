"""The planned design's cost, beside the alternatives."""

from dataclasses import dataclass

from egoreport.planning.plan import Plan
from egoreport.planning.size.costing import CostedDesign
from egoreport.present import numbers as n
from egoreport.report import rounding


@dataclass(frozen=True)
class Design:
    """One costed design. ``power`` is None where the formula has too few events."""

    members: float
    intervention: str
    control: str
    people: str
    power: str | None
    reaches_target: bool
    cost: str


@dataclass(frozen=True)
class Costs:
    """Amounts carry their currency. ``designs`` are "planned", "even", "cheapest" or "bought"."""

    prices: dict[str, str]
    budget: str | None
    over_budget: bool
    designs: dict[str, Design]
    difference: str | None
    saves: bool
    by_size: bool
    most_members: int
    at_limit: bool

    @classmethod
    def of(cls, plan: Plan) -> "Costs | None":
        """Print the costs, if the study has any."""
        costing, given = plan.costing, plan.study.costs
        if costing is None:
            return None

        def amount(value: float) -> str:
            currency = given.currency or ""
            if currency[-1:] in tuple("$£€¥₹₩₦₱"):
                return currency + n.money(value)
            return f"{n.money(value)}\u00a0{currency}".strip()

        def design(each: CostedDesign) -> Design:
            arms, target = each.enrolment, plan.study.design.power
            searched = each is costing.cheapest or each is costing.within_budget
            power = rounding.power(each.power, target, each.reaches_target)
            return Design(
                members=each.members,
                intervention=n.count(arms.intervention),
                control=n.count(arms.control),
                people=n.count(arms.participants),
                power=power if plan.formula_trusted or searched else None,
                reaches_target=each.reaches_target,
                cost=amount(each.cost),
            )

        planned, cheapest, even = costing.planned, costing.cheapest, costing.equal_size_plan
        designs = {
            "planned": planned,
            "even": even if even and even.cost != planned.cost else None,
            "cheapest": cheapest,
            "bought": costing.within_budget,
        }
        prices = {
            "index": given.per_index,
            "member": given.per_member,
            "intervention": given.per_intervention,
        }
        saving = _as_printed(planned.cost) - _as_printed((cheapest or planned).cost)
        by_size = "member" in plan.study.roles
        return cls(
            prices={name: amount(price) for name, price in prices.items() if price},
            budget=amount(given.budget) if given.budget else None,
            over_budget=bool(given.budget and planned.cost > given.budget),
            designs={name: design(each) for name, each in designs.items() if each},
            difference=amount(round(abs(saving), 2)) if abs(saving) >= 0.005 else None,
            saves=saving > 0,
            by_size=by_size,
            most_members=costing.max_members,
            at_limit=by_size and cheapest is not None and cheapest.members == costing.max_members,
        )


def _as_printed(cost: float) -> float:
    return round(cost, 0 if cost >= 1000 else 2)
