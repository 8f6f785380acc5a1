"""From independent people to the enrolment, and the looks along the way."""

from dataclasses import dataclass
from decimal import Decimal

from egoreport.planning.checks.verdict import Verdict
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import whole
from egoreport.present import numbers as n
from egoreport.report import rounding
from egoreport.report.views.trial import is_clustered
from egoreport.study.nouns import Noun
from egoreport.vocabulary import Role


@dataclass(frozen=True)
class Link:
    """One row of the chain: an ``operation`` such as "× 1.178", and what it gives."""

    name: str
    operation: str
    result: str


@dataclass(frozen=True)
class Chain:
    """``people`` are those whom the primary test uses. ``factors`` leaves out the design effect.

    ``clustering_matters`` unless the design effect is absent, or rounds to 1.
    """

    people: Noun
    links: tuple[Link, ...]
    factors: tuple[str, ...]
    has_design_effect: bool
    clustering_matters: bool
    lost: tuple[str, ...]
    misses_visits: bool
    counts_networks: bool
    below_one: bool
    arms: str
    tops_up: bool

    @classmethod
    def of(cls, plan: Plan) -> "Chain | None":
        """Lay the formula's size out, unless it rests on too few events to be given."""
        chain, sizing = plan.chain, plan.sized_by or plan
        if chain is None or not sizing.primary.required_networks:
            return None
        has_design_effect = is_clustered(sizing) and (
            len(chain.roles) == 2 or abs(chain.design_effect - 1) > 1e-9 or _has_company(plan)
        )
        factors = {"design_effect": chain.design_effect} if has_design_effect else {}
        factors |= {str(name): factor for name, factor in chain.factors.items()}
        # Enough figures that the printed steps multiply out to the printed results.
        digits = max(6, Decimal(chain.enrolled).adjusted() + 4)
        links, running = [Link("independent", "", real(chain.independent))], chain.independent
        for name, factor in factors.items():
            running *= factor
            links.append(Link(name, f"× {n.figures(factor, digits, trim=True)}", real(running)))
        for name, divisor, result in (
            ("share", chain.share_analysed, chain.enrolled),
            ("per_network", chain.per_network, chain.networks),
        ):
            if abs(divisor - 1) > 1e-12:
                links.append(Link(name, f"÷ {n.figures(divisor, digits, trim=True)}", real(result)))
        loss, needed, share = plan.study.loss, plan.needed, plan.study.design.allocation
        compared = sizing.primary.formula_networks or 0
        rounded = whole(share * compared), whole((1 - share) * compared)
        several = f"{needed.arms - 1} × " * (needed.arms > 2)
        losses = {"network": loss.networks, "index": loss.indexes, "member": loss.members}
        return cls(
            people=people_of(plan, chain.roles),
            links=tuple(links),
            factors=tuple(chain.factors),
            has_design_effect=has_design_effect,
            clustering_matters=has_design_effect
            and float(rounding.design_effect(chain.design_effect)) != 1,
            lost=tuple(who for who in ("network", *chain.roles) if losses[who]),
            misses_visits=bool(sizing.study.visits.missed),
            counts_networks=chain.per_network == 1,
            below_one=has_design_effect and chain.design_effect < 0.995,
            arms=f"{several}{n.count(needed.intervention)} + {n.count(needed.control)}",
            tops_up=rounded != (needed.intervention, needed.control),
        )


@dataclass(frozen=True)
class Look:
    """One analysis, the final one included. ``stops`` is the chance of stopping by then."""

    number: int
    information: str
    critical: str
    spent: str
    stops: str | None


@dataclass(frozen=True)
class Looks:
    """``counted`` are the people whose events time the looks; it is None if networks do."""

    each: tuple[Look, ...]
    spending: str
    counted: Noun | None
    two_sided: bool
    chances_simulated: bool

    @classmethod
    def of(cls, plan: Plan) -> "Looks | None":
        """Describe the looks, with the simulation's chances of stopping if there is one."""
        interim, design = plan.interim, plan.study.design
        if interim is None:
            return None
        verdict = plan.verdict
        simulated = verdict.result.chance_of_stopping if isinstance(verdict, Verdict) else None
        chances = simulated or interim.chance_of_stopping

        def stops(at: int) -> str | None:
            chance = sum(chances[: at + 1])
            if simulated and isinstance(verdict, Verdict):
                ends = verdict.power.interval if at == len(chances) - 1 else ()
                return rounding.simulated(chance, design.power, ends)[0]
            is_power = at == len(chances) - 1 and design.primary != "conjunctive"
            chance = plan.primary.power if is_power else chance
            reaches = is_power and plan.primary.reaches_target
            return rounding.power(chance, design.power, reaches) if plan.formula_trusted else None

        each = (
            Look(
                at + 1,
                n.percent(information, 3),
                n.decimals(interim.critical_values[at], 3),
                n.nominal(interim.alpha_spent[at] + 1e-12),
                stops(at),
            )
            for at, information in enumerate(interim.information)
        )
        return cls(
            each=tuple(each),
            spending={"obrien_fleming": "O’Brien–Fleming", "pocock": "Pocock"}[interim.spending],
            counted=people_of(plan, interim.counted) if interim.counted else None,
            two_sided=interim.sides == 2,
            chances_simulated=bool(simulated),
        )


def people_of(plan: Plan, roles: tuple[Role, ...]) -> Noun:
    """Return the name of one role, or "people" for both."""
    return plan.study.terms.of(roles[0]) if len(roles) == 1 else Noun("person", "people")


def _has_company(plan: Plan) -> bool:
    """Whether the people of a one-role test can share a network, even at an ICC of 0."""
    return plan.study.design.primary == "spillover" and plan.inputs.sizes.largest > 1


def real(count: float) -> str:
    """Return a count to two decimals, or to more where two would hide that it is rounded up."""
    over = count % 1
    return n.decimals(count, 4 if 5e-5 < over < 0.005 or count < 10 else 2)
