"""Each outcome, and the effect on each role that is measured."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.inputs.meaning import Experience, meaning_of
from egoreport.planning.plan import Plan
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.present import numbers as n
from egoreport.report import rounding
from egoreport.report.printed import marked, role_values
from egoreport.report.stated import outcome_values, role_figures
from egoreport.report.views.forms import Form
from egoreport.report.views.phrases import Phrase, own_words, phrase
from egoreport.report.views.trial import is_clustered, uses_icc
from egoreport.study.nouns import Noun
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Role, Test


@dataclass(frozen=True)
class Margin:
    """The null in the typed form. What is ruled out lies at it and to one ``side``.

    It ``is_higher`` if the outcome is higher there than as planned.
    """

    value: str
    side: str
    non_inferiority: bool
    is_higher: bool


@dataclass(frozen=True)
class Effect:
    """One role's outcome. ``say`` has its numbers, and ``times`` its durations with their unit.

    ``way`` is "fall" or "rise", or None for no effect. ``typed`` has the keys of its type that the
    file gives. ``detectable`` is what the role's own test can detect, in the typed ``form``.
    """

    role: Role
    test: Test
    people: Noun
    type: str
    name: Phrase | None
    plain_name: str | None
    unit: str | None
    analysis: str
    scale: str
    is_ratio: bool
    analysed_form: str
    has_units: bool
    adjusted: bool
    follow_up_varies: bool
    clustered: bool
    way: str | None
    typed: frozenset[str]
    form: Form
    planned: str
    detectable: str | None
    margin: Margin | None
    say: Mapping[str, str]
    times: Mapping[str, str]
    values: Mapping[str, float]

    @property
    def is_non_inferiority(self) -> bool:
        """Whether the test is that the intervention is not much worse."""
        return self.margin is not None and self.margin.non_inferiority


@dataclass(frozen=True)
class Outcome:
    """``tested`` has the effects that the primary test is about, and ``untested`` the other.

    ``last`` is the members' effect if they are measured. ``say`` has the ICC, power and the like.
    """

    number: int
    is_primary: bool
    sets_size: bool
    effects: dict[Role, Effect]
    tested: tuple[Effect, ...]
    untested: tuple[Effect, ...]
    last: Effect
    is_shared: bool
    has_icc: bool
    is_clustered: bool
    has_ratio: bool
    has_margin: bool
    from_design_effect: bool
    source: Phrase | None
    index_source: Phrase | None
    rationale: Phrase | None
    detectable: tuple[str, ...]
    say: Mapping[str, str]

    @classmethod
    def of(cls, own: OutcomePlan, plan: Plan) -> "Outcome":
        """Describe the main outcome, or another. Only the main one's numbers have names."""
        study, other = own.study, own if isinstance(own, OtherOutcome) else None
        experiences, text = meaning_of(study).roles, study.source.text
        effects = {role: _effect(own, role, experiences[role], not other) for role in study.roles}
        alone = [e for e in effects.values() if e.test == study.design.primary]
        tested = tuple(alone or effects.values())
        say = outcome_values(own)
        return cls(
            number=other.number + 1 if other else 1,
            is_primary=other.is_primary if other else True,
            sets_size=own is (plan.sized_by or plan),
            effects=effects,
            tested=tested,
            untested=tuple(e for e in effects.values() if alone and e is not alone[0]),
            last=effects[study.roles[-1]],
            is_shared=study.has_one_outcome,
            has_icc=uses_icc(own),
            is_clustered=is_clustered(own),
            has_ratio=own.inputs.has_ratio,
            has_margin=any(e.margin for e in tested),
            from_design_effect=study.gives("outcome.design_effect") and study.knows_icc,
            source=phrase(study.outcome.source, text, 30),
            index_source=phrase(study.index_outcome.source, text, 30),
            rationale=phrase(study.effects.rationale, text),
            detectable=_detectable_together(own, tested),
            say=say if other else marked(say, "main."),
        )


def null_of(own: OutcomePlan, role: Role) -> float:
    """Return what is written for the null hypothesis of a role's test."""
    inputs = own.inputs.roles[role]
    return inputs.margin.written if inputs.margin else inputs.write(0.0)


def _effect(own: OutcomePlan, role: Role, experience: Experience, named: bool) -> Effect:
    study, inputs, test = own.study, own.inputs.roles[role], EFFECT_ON[role]
    form = Form.of(inputs, study.effect_is_share(role))
    say = role_values(inputs) | role_figures(inputs, experience)
    name = phrase(inputs.name, study.source.text, 40)
    is_second = study.has_one_outcome and role != study.roles[0] and test != study.design.primary
    smallest = own.tests[test].detectable_effect
    return Effect(
        role=role,
        test=test,
        people=study.terms.of(role),
        type=inputs.type,
        name=name,
        plain_name=None if is_second else _plain_name(name, experience),
        unit=inputs.unit,
        analysis=inputs.analysis,
        scale=inputs.scale,
        is_ratio=inputs.ratio is not None,
        analysed_form=_analysed_form(inputs),
        has_units=not inputs.in_sds,
        follow_up_varies=experience.time_varies,
        adjusted=study.visits.baseline or own.inputs.has_covariates,
        clustered=study.design.model == "pooled"
        or (role == "member" and own.inputs.sizes.largest > 1),
        way=None if not inputs.effect else "fall" if inputs.effect < 0 else "rise",
        typed=frozenset(study.figures_of(role)),
        form=form,
        planned=form.cell(inputs.written),
        detectable=None
        if smallest is None
        else form.beyond(inputs.write(smallest), null_of(own, role)),
        margin=_margin(inputs, form),
        say=marked(say, f"{role}.") if named else say,
        times=_times(study, role, inputs, experience),
        values={"variance": 1.0} | inputs.values,
    )


def _margin(inputs: RoleInputs, form: Form) -> Margin | None:
    if (margin := inputs.margin) is None:
        return None
    side = "above" if margin.written > inputs.written else "below"
    value = form.with_unit(form.cell(margin.written))
    return Margin(value, side, margin.non_inferiority, is_higher=margin.direction < 0)


def _plain_name(name: Phrase | None, experience: Experience) -> str | None:
    """Return a name for the lay summary, which speaks of an event and not of the time to it."""
    if not (name and name.fits):
        return None
    text = name.inline.striptags()
    timed = re.match(r"(?i)(the )?(time|days|weeks|months)( from .+?)? (to|until) ", text)
    return (
        own_words(text[timed.end() :])
        if timed and experience.kind == "first_event"
        else name.inline
    )


def _analysed_form(inputs: RoleInputs) -> str:
    if inputs.ratio is not None:
        return inputs.analysis.replace("_", " ")
    unit = "percentage points" if inputs.is_share else "SDs" if inputs.in_sds else inputs.unit
    return f"difference in {unit or 'means'}"


def _times(study: Study, role: Role, inputs: RoleInputs, experience: Experience) -> dict[str, str]:
    def duration(time: float) -> str:
        return n.duration(time, inputs.time_unit)

    if experience.time is None:
        return {}
    keys, shortest = study.figures_of(role), inputs.values["follow_up"]
    longest = inputs.values.get("follow_up_max", shortest)
    return {
        "unit": duration(1).removeprefix("1 "),
        "units": duration(2).removeprefix("2 "),
        "follow_up": f"{rounding.plain(shortest)} to " * (longest > shortest) + duration(longest),
        "mean": duration(experience.time),
        "risk": duration(keys.get("risk_time", 1)),
        "dropout": duration(keys.get("dropout_time", 1)),
    }


def _detectable_together(own: OutcomePlan, tested: tuple[Effect, ...]) -> tuple[str, ...]:
    """Return the weakest effects that give the primary test its target power, if any do."""
    if len(tested) == 1:
        return tuple(filter(None, [tested[0].detectable]))
    if own.primary.detectable_scale is None:
        return ()
    scaled = own.scenario.with_effects_times(own.primary.detectable_scale)
    return tuple(
        each.form.beyond(
            own.inputs.roles[each.role].write(float(scaled.effect_on(each.role))),
            null_of(own, each.role),
        )
        for each in tested
    )
