"""The reading: two to five plain sentences that say what a study's inputs mean for its people.

An input that is typed in the wrong form still gives a polished size, so ``calc``, the page and
the report all open by saying back what was understood.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.inputs.meaning import Experience, Meaning, meaning_of
from egoreport.present import numbers as n
from egoreport.study.nouns import capital, with_article
from egoreport.study.schema import Study
from egoreport.vocabulary import Role


class Sentence(NamedTuple):
    """One sentence, and the inputs that it reads."""

    topic: Literal["effect", "margin", "adherence", "people"]
    text: str


class _Contrast(NamedTuple):
    """Clauses on the control arm, if anything is known of it, and on the intervention arm."""

    control: str
    intervention: str


def reading(study: Study) -> list[str]:
    """Return the reading of a study that ``plan`` accepts."""
    return [sentence.text for sentence in sentences(study)]


def sentences(study: Study) -> list[Sentence]:
    """Return the reading with each sentence's topic, so that a form can set it by its inputs."""
    meaning = meaning_of(study)
    said = [Sentence("effect", text) for text in _effects(study, meaning)]
    said.append(Sentence("people", _people(study, meaning)))
    return [Sentence(topic, capital(text) + ".") for topic, text in said]


def _effects(study: Study, meaning: Meaning) -> Iterator[str]:
    for role, experience in meaning.roles.items():
        clauses = [*filter(None, _contrast(study, role, meaning.inputs.roles[role], experience))]
        yield from clauses if len(meaning.roles) == 1 else ["; ".join(clauses)]


def _contrast(study: Study, role: Role, own: RoleInputs, experience: Experience) -> _Contrast:
    people = study.terms.of(role).plural
    name = f" ({own.name})" if own.name and not study.has_one_outcome else ""
    if experience.kind == "mean":
        return _means(people, name, own)
    if experience.kind == "count":
        return _counts(people, name, own, experience)
    when = " at each visit" * (study.visits.count > 1)
    return _shares(people, name + when, own, experience)


def _means(people: str, name: str, own: RoleInputs) -> _Contrast:
    lead = f"with the intervention, the mean outcome{name} of {people} is"
    if not own.difference:
        return _Contrast("", f"{lead} the same as in the control arm")
    sd = own.values["sd"]
    amount = n.with_unit(n.derived(abs(own.difference)), own.unit)
    return _Contrast(
        "",
        f"{lead} {amount} {'higher' if own.difference > 0 else 'lower'} than in the control arm "
        f"({n.derived(abs(own.difference) / sd)} SD, where the SD is {n.derived(sd)})",
    )


def _shares(people: str, detail: str, own: RoleInputs, experience: Experience) -> _Contrast:
    base = n.natural_base(max(experience.values))
    control, treated = n.alike(*(base * share for share in experience.values))
    first, over = control, ""
    if experience.time is not None:
        over = f" within {n.duration(experience.time, own.time_unit)}"
        over += ", the mean follow-up" * experience.time_varies
    if experience.typed_risk:
        risk, time = experience.typed_risk
        first = n.alike(base * risk)[0]
        over = f" within {n.duration(time, own.time_unit)}, and so {control}{over}"
    forms = [f"risk ratio {n.ratio(experience.ratio)}"]
    change = _change(experience.ratio)
    if experience.kind == "first_event" and own.ratio:
        forms.insert(0, f"hazard ratio {n.ratio(own.ratio)}")
        change = f"{_change(own.ratio)} in the hazard"
    else:
        if "odds_ratio" in (own.scale, own.analysis):
            forms.append(f"odds ratio {n.ratio(experience.odds_ratio)}")
        forms.append(f"a difference of {n.points(own.difference)}")
    return _Contrast(
        f"of {n.count(base)} {people} in the control arm, {first} have the outcome{detail}{over}",
        f"with the intervention, {treated} do: "
        + (f"{change} ({', '.join(forms)})" if own.effect else "no change"),
    )


def _counts(people: str, name: str, own: RoleInputs, experience: Experience) -> _Contrast:
    rates, totals = n.alike(own.control, own.treated), n.alike(*experience.values)
    control, treated = (
        f"{rates[0]} events{name} {n.per(own.time_unit)}",
        rates[1],
    )
    if experience.time and experience.time != 1:
        control += (
            f", or {totals[0]} over a follow-up of {n.duration(experience.time, own.time_unit)}"
        )
        treated += f", or {totals[1]} in all"
    change = f"{_change(experience.ratio)} (rate ratio {n.ratio(experience.ratio)})"
    return _Contrast(
        f"in the control arm, {people} average {control}",
        f"with the intervention, they average {treated}: {change if own.effect else 'no change'}",
    )


def _change(ratio: float) -> str:
    """Return "a 70% reduction", or "an 8% increase"."""
    return with_article(f"{n.change(ratio)} {'reduction' if ratio < 1 else 'increase'}")


def _people(study: Study, meaning: Meaning) -> str:
    terms, roles = study.terms, meaning.roles
    index, member = roles.get("index"), roles.get("member")
    leaving = [
        f"{n.percent(own.dropouts, 3)} of {terms.of(role).plural} drop out within "
        + n.duration(own.time, meaning.inputs.roles[role].time_unit)
        for role, own in roles.items()
        if own.dropouts and own.time
    ]
    left = []
    if index and index.observed < 1:
        left.append(f"{n.percent(index.observed, 3)} of {terms.index.plural}")
    if not member:
        enrols = f"{terms.index.a} is the one person measured in {terms.network.a}"
    else:
        varies = meaning.inputs.sizes.kind != "equal"
        members = n.counted(meaning.enrolled, terms.member) + " on average" * varies
        enrols = f"{terms.network.a} enrols {f'{terms.index.a} and ' * bool(index)}{members}"
        if member.observed < 1:
            kept = n.fewer(meaning.enrolled * member.observed, meaning.enrolled)
            if meaning.enrolled <= 1:
                kept = f"{n.percent(member.observed, 3)} of {terms.member.plural}"
            elif index:
                kept += f" {terms.member.form(float(kept.replace(',', '')))} per {terms.network}"
            left.append(kept + " on average" * (kept[-1].isdigit() and not varies))
    if not left and not leaving:
        return f"{enrols}, and no losses are expected"
    given = [f"{n.listing(left)} give an outcome"] * bool(left)
    return f"{enrols}, and {', though '.join([*given, *filter(None, [n.listing(leaving)])])}"
