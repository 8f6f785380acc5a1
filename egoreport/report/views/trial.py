"""Who is in the trial, and what is done to them."""

from dataclasses import dataclass

from egoreport.planning.plan import Plan
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.present import numbers as n
from egoreport.report.views.phrases import Phrase, phrase
from egoreport.study.nouns import Noun

_MOST_IN_A_RATIO = 4


@dataclass(frozen=True)
class Trial:
    """``interventions`` has one phrase for each arm, or one for them all, or none.

    ``names_arms`` says that every intervention arm has a phrase of its own that fits a sentence,
    and ``has_commas`` that a comma must part them from the control.
    ``comparisons`` is the number that share alpha, or would but for ``design.multiplicity``.
    ``lost`` has each loss that is not 0: of "network", "index" or "member". ``adherence`` is who
    decides, if not everyone adheres.
    """

    population: Phrase | None
    interventions: tuple[Phrase, ...]
    control: Phrase | None
    names_arms: bool
    has_commas: bool
    arms: int
    ratio: str | None
    equal_arms: bool
    comparisons: int
    primary_outcomes: int
    both_roles: bool
    pooled: bool
    has_members: bool
    members: float
    sizes: str
    size_range: tuple[str, str]
    recruits_members: bool
    approaches_indexes: bool
    people_vary: bool
    lost: tuple[str, ...]
    loses_time: bool
    all_give_outcome: bool
    inflation_reason: Phrase | None
    inflated: bool
    adherence: str | None
    contaminated: bool
    treated: Noun

    @classmethod
    def of(cls, plan: Plan) -> "Trial":
        """Describe a plan's trial."""
        study, enrolment, sizes = plan.study, plan.enrolment, plan.inputs.sizes
        design, text, loss = study.design, study.source.text, study.loss
        interventions = tuple(filter(None, (phrase(t, text) for t in study.study.interventions)))
        first, second = n.odds(design.allocation).split(":")
        losses = {"network": loss.networks, "index": loss.indexes, "member": loss.members}
        dropout = any(role.values.get("dropout") for role in plan.inputs.roles.values())
        treated = {"indexes": study.terms.index, "members": study.terms.member}
        return cls(
            population=phrase(study.study.population, text, 40),
            interventions=interventions,
            control=phrase(study.study.control, text),
            names_arms=len(interventions) == design.arms - 1 and all(i.fits for i in interventions),
            has_commas=any("," in text for text in study.study.interventions),
            arms=design.arms,
            ratio=":".join([first] * (design.arms - 1) + [second])
            if design.arms <= _MOST_IN_A_RATIO
            else None,
            equal_arms=enrolment.intervention == enrolment.control,
            comparisons=(design.arms - 1) * study.primary_outcomes,
            primary_outcomes=study.primary_outcomes,
            both_roles=len(study.roles) == 2,
            pooled=design.model == "pooled",
            has_members=sizes.mean > 0,
            members=sizes.mean,
            sizes=sizes.kind,
            size_range=(n.count(sizes.smallest), n.count(sizes.largest)),
            recruits_members=sizes.recruited < 1,
            approaches_indexes=study.recruitment.indexes < 1,
            people_vary=not sizes.all_equal,
            lost=tuple(name for name, share in losses.items() if share),
            loses_time=bool(study.visits.missed or dropout),
            all_give_outcome=enrolment.measured - enrolment.analysed < 1,
            inflation_reason=phrase(design.inflation_reason, text),
            inflated=design.inflation > 1,
            adherence=study.adherence.by if plan.scenario.has_adherence else None,
            contaminated=study.adherence.contamination > 0,
            treated=treated.get(design.treated, Noun("person", "people")),
        )


def randomised(plan: OutcomePlan) -> Noun:
    """Return what the size counts: networks, or indexes if the study has no members at all."""
    terms = plan.study.terms
    return terms.network if plan.inputs.sizes.mean else terms.index


def is_clustered(plan: OutcomePlan) -> bool:
    """Whether a network can have more than one measured person."""
    roles = plan.study.roles
    return len(roles) == 2 or (roles == ("member",) and plan.inputs.sizes.largest > 1)


def uses_icc(plan: OutcomePlan) -> bool:
    """Whether the ICC plays a part: in clustering, or in splitting what covariates explain."""
    return is_clustered(plan) or (plan.inputs.has_covariates and plan.inputs.icc is not None)
