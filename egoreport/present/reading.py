"""The reading: two to five plain sentences that say what a study's inputs mean for its people.

An input that is typed in the wrong form still gives a polished size, so ``calc``, the page and
the report all open by saying back what was understood.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from egoreport.planning.inputs.described import MarginInputs, RoleInputs, Sizes
from egoreport.planning.inputs.meaning import Experience, Kind, Meaning, Pair, meaning_of
from egoreport.present import effects
from egoreport.present import numbers as n
from egoreport.study.nouns import capital, with_article
from egoreport.study.schema import Study
from egoreport.vocabulary import Role

_DIFFER = "the arms differ"


class Sentence(NamedTuple):
    """One sentence, and the inputs that it reads."""

    topic: Literal["effect", "margin", "adherence", "people"]
    text: str


def reading(study: Study) -> list[str]:
    """Return the reading of a study that ``plan`` accepts."""
    return [sentence.text for sentence in sentences(study)]


def sentences(study: Study) -> list[Sentence]:
    """Return the reading with each sentence's topic, so that a form can set it by its inputs."""
    clauses = _clauses(study, meaning_of(study))
    return [Sentence(topic, capital(text) + ".") for topic, text in clauses]


@dataclass(frozen=True)
class _Words(ABC):
    """The clauses about one role's outcome."""

    study: Study
    role: Role
    own: RoleInputs
    experience: Experience

    @property
    def people(self) -> str:
        return self.study.terms.of(self.role).plural

    @property
    def name(self) -> str:
        """The outcome's name, where the two roles' outcomes must be told apart."""
        return f" ({self.own.name})" if self.own.name and not self.study.has_one_outcome else ""

    @property
    def control_arm(self) -> str:
        """Under contamination, the control figure is not that of the whole control arm."""
        return "without the intervention" if self.own.as_randomised else "in the control arm"

    @abstractmethod
    def contrast(self) -> list[str]:
        """Return a clause on control, if anything is known of it, and one on the intervention."""

    @abstractmethod
    def ruled_out(self, value: float, upwards: bool) -> str:
        """Return what is excluded: this value under the intervention, and all beyond it."""

    @abstractmethod
    def compared(self, arms: Pair) -> str:
        """Return what the trial compares, given the arms' values as randomised."""

    def margin(self, margin: MarginInputs, value: float) -> str:
        typed = effects.as_typed(self.study, self.role, self.own, margin.written)
        claim = "non-inferiority" if margin.non_inferiority else "superiority"
        excluded = self.ruled_out(value, margin.direction < 0)
        return f"{excluded} (a {claim} margin{f': {typed}' * (typed not in excluded)})"


class _Means(_Words):
    def contrast(self) -> list[str]:
        own, difference = self.own, self.own.difference
        way = "higher" if difference > 0 else "lower"
        change = f"{self._amount(abs(difference))} {way}" if difference else "the same"
        sds = ""
        if (sd := own.values.get("sd")) and not own.in_sds:
            sds = f"{n.derived(abs(difference) / sd)} SD, where " * bool(difference)
            sds = f" ({sds}the SD is {n.derived(sd)})"
        mean = f"the mean outcome{self.name} of {self.people}"
        if "control_mean" not in own.values:
            change += " than" if difference else " as"
            return [f"with the intervention, {mean} is {change} {self.control_arm}{sds}"]
        control, treated = n.alike(*self.experience.values)
        return [
            f"{self.control_arm}, {mean} is {n.with_unit(control, own.unit)}",
            f"with the intervention, it is {treated}: {change}{sds}",
        ]

    def ruled_out(self, value: float, upwards: bool) -> str:
        change = self._signed(self.own.margin.effect if self.own.margin else 0)
        return f"a difference of {change} or {'above' if upwards else 'below'} for {self.people}"

    def compared(self, arms: Pair) -> str:
        return f"{_DIFFER} by {self._amount(abs(arms[1] - arms[0]))} for {self.people}"

    def _amount(self, value: float) -> str:
        return n.with_unit(n.derived(value), effects.unit_of_difference(self.own))

    def _signed(self, value: float) -> str:
        return "+" * (value > 0) + self._amount(value)


class _Shares(_Words):
    @property
    def base(self) -> int:
        return n.natural_base(max(self.experience.values))

    def contrast(self) -> list[str]:
        own, experience = self.own, self.experience
        control, treated = self._among_base(*experience.values)
        when = " at each visit" * (self.study.visits.count > 1)
        if experience.time is not None:
            when = f" within {n.duration(experience.time, own.time_unit)}"
            when += ", the mean follow-up" * experience.time_varies
        if experience.typed_risk:
            risk, time = experience.typed_risk
            when = f" within {n.duration(time, own.time_unit)}, and so {control}{when}"
            [control] = self._among_base(risk)
        return [
            f"of {n.count(self.base)} {self.people} {self.control_arm}, {control} "
            f"{'has' if control == '1' else 'have'} the outcome{self.name}{when}",
            f"with the intervention, {treated} {'does' if treated == '1' else 'do'}: "
            + (self._change() if own.effect else "no change"),
        ]

    def ruled_out(self, value: float, upwards: bool) -> str:
        count = self._among_base(value, self.experience.values[1])[0]
        return (
            f"{count} or {'more' if upwards else 'fewer'} of {n.count(self.base)} {self.people} "
            "having the outcome with the intervention"
        )

    def compared(self, arms: Pair) -> str:
        control, treated = self._among_base(*arms)
        return (
            f"of {n.count(self.base)} {self.people}, {control} have the outcome in the control arm "
            f"and {treated} in the intervention arm"
        )

    def _among_base(self, *shares: float) -> list[str]:
        counts = n.alike(*(self.base * share for share in shares))
        return [
            "almost all" if each.split(".")[0] == n.count(self.base) else each for each in counts
        ]

    def _change(self) -> str:
        own, experience = self.own, self.experience
        forms = [f"risk ratio {n.ratio(experience.ratio)}"]
        if experience.kind == "first_event" and own.ratio:
            forms.insert(0, f"hazard ratio {n.ratio(own.ratio)}")
            return f"{_change(own.ratio)} in the hazard ({', '.join(forms)})"
        if "odds_ratio" in (own.scale, own.analysis):
            forms.append(f"odds ratio {n.ratio(experience.odds_ratio)}")
        forms.append(f"a difference of {n.points(own.difference)}")
        return f"{_change(experience.ratio)} ({', '.join(forms)})"


class _Counts(_Words):
    def contrast(self) -> list[str]:
        own, experience = self.own, self.experience
        rates, totals = n.alike(own.control, own.treated), n.alike(*experience.values)
        control, treated = f"{rates[0]} events{self.name} {n.per(own.time_unit)}", rates[1]
        if experience.time and experience.time != 1:
            control += f", or {totals[0]} over {self._follow_up}"
            treated += f", or {totals[1]} over that time"
        change = f"{_change(experience.ratio)} (rate ratio {n.ratio(experience.ratio)})"
        return [
            f"{self.control_arm}, {self.people} average {control}",
            f"with the intervention, they average {treated}: "
            + (change if own.effect else "no change"),
        ]

    def ruled_out(self, value: float, upwards: bool) -> str:
        count = n.alike(value, self.experience.values[1])[0]
        return (
            f"{self.people} averaging {count} or {'more' if upwards else 'fewer'} events over "
            f"{self._follow_up} with the intervention"
        )

    def compared(self, arms: Pair) -> str:
        control, treated = n.alike(*arms)
        return (
            f"over {self._follow_up}, {self.people} average {control} events in the control arm "
            f"and {treated} in the intervention arm"
        )

    @property
    def _follow_up(self) -> str:
        return f"a follow-up of {n.duration(self.experience.time or 1, self.own.time_unit)}"


_WORDS: dict[Kind, type[_Words]] = {
    "mean": _Means,
    "share": _Shares,
    "first_event": _Shares,
    "count": _Counts,
}


def _clauses(study: Study, meaning: Meaning) -> Iterator[Sentence]:
    roles = [
        _WORDS[experience.kind](study, role, meaning.inputs.roles[role], experience)
        for role, experience in meaning.roles.items()
    ]
    margins, mixed = [], []
    for words in roles:
        clauses, experience = words.contrast(), words.experience
        for text in clauses if len(roles) == 1 else ["; ".join(clauses)]:
            yield Sentence("effect", text)
        if words.own.margin and experience.at_margin is not None:
            margins.append(words.margin(words.own.margin, experience.at_margin))
        if experience.as_randomised:
            mixed.append(words.compared(experience.as_randomised))
    if margins:
        which = "result" if len(margins) == len(roles) else "test against the margin"
        yield Sentence("margin", f"a significant {which} would rule out {', and '.join(margins)}")
    if mixed:
        compared = ", and ".join(mixed).replace(f", and {_DIFFER}", " and")
        yield Sentence("adherence", f"{_who_gets_it(study)}, so {compared}")
    yield Sentence("people", _people(study, meaning))


def _change(ratio: float) -> str:
    """Return "a 70% reduction", or "an 8% increase"."""
    return with_article(f"{n.change(ratio)} {'reduction' if ratio < 1 else 'increase'}")


def _who_gets_it(study: Study) -> str:
    adherence = study.adherence
    who = study.terms.network.plural if adherence.by == "network" else "people"
    controls = n.percent(adherence.contamination) if adherence.contamination else "none"
    return (
        f"the intervention reaches {n.percent(adherence.intervention)} of {who} in its own arm "
        f"and {controls} in the control arm"
    )


def _people(study: Study, meaning: Meaning) -> str:
    """Return who is enrolled, and who is left."""
    terms, sizes = study.terms, meaning.inputs.sizes
    enrols = f"{terms.index.a} is the one person measured in {terms.network.a}"
    if "member" in meaning.roles:
        index = f"{terms.index.a} and " * ("index" in meaning.roles)
        enrols = f"{terms.network.a} enrols {index}{_members_enrolled(study, sizes)}"
    left = n.listing([*filter(None, (_left(study, meaning, role) for role in meaning.roles))])
    kept = 1 - study.loss.networks
    if len(meaning.roles) > 1 and all(own.observed == kept < 1 for own in meaning.roles.values()):
        left = f"{n.percent(kept, 3)} of {terms.network.plural}"
    units = {role: own.time_unit for role, own in meaning.inputs.roles.items()}
    dropouts = {
        terms.of(role).plural: (own.dropouts, n.duration(own.time, units[role]))
        for role, own in meaning.roles.items()
        if own.dropouts and own.time
    }
    if len(dropouts) > len(alike := set(dropouts.values())):
        dropouts = {"people": alike.pop()}
    leaving = [
        f"{n.percent(share, 3)} of {who} would drop out within {time}"
        for who, (share, time) in dropouts.items()
    ]
    after = [left and f"{left} {'gives' if left == '1' else 'give'} an outcome", n.listing(leaving)]
    return f"{enrols}, and {', though '.join(filter(None, after)) or 'no losses are expected'}"


def _members_enrolled(study: Study, sizes: Sizes) -> str:
    member = study.terms.member
    named = n.counted(sizes.mean, member)
    if sizes.recruited == 1:
        return (
            f"{named} on average" if not sizes.all_equal else member.a if sizes.mean == 1 else named
        )
    if sizes.mean <= 1:
        return f"{n.percent(sizes.recruited)} of the {member.plural} who are named"
    return f"on average {n.fewer(sizes.enrolled, sizes.mean)} of the {named} who are named"


def _left(study: Study, meaning: Meaning, role: Role) -> str | None:
    """Return how many of a role give an outcome, unless all do."""
    terms, sizes, observed = study.terms, meaning.inputs.sizes, meaning.roles[role].observed
    if observed > 0.9995:
        return "almost all " + terms.of(role).plural if observed < 1 - 1e-12 else None
    if role == "index" or sizes.mean <= 1:
        return f"{n.percent(observed, 3)} of the {terms.of(role).plural} enrolled"
    kept = n.fewer(sizes.enrolled * observed, sizes.enrolled)
    if len(meaning.roles) == 1:
        return kept + " on average" * sizes.all_equal
    return f"{kept} {terms.member.form(1 if kept == '1' else 2)} per {terms.network}"
