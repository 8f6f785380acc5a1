"""The guided start: what a statistician would ask, a few questions at a time.

Each answer is a key of the study, so the guide is one more view of a draft. No default is shown
as an answer.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from egoreport.present.terms import in_terms
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, FORMAT_VERSION, Role
from egoreport.web.editing import meanings, options
from egoreport.web.views import form, wording
from egoreport.web.views.fields import Fields, Record

BLANK = f"format = {FORMAT_VERSION}\n"
_TERMS = ("terms.network", "terms.index", "terms.member")
# For each choice of words: its line, and the three terms.
_NAMINGS = {
    "Households": ("An index patient and their contacts.", "household", "index patient", "contact"),
    "Peer groups": ("A peer educator and their peers.", "peer group", "peer educator", "peer"),
    "Pairs": ("A patient and their partner.", "pair", "patient", "partner"),
    "Other words": ("Type your own.", "", "", ""),
}
_PEOPLE = {"index": "indexes", "member": "members"}


@dataclass(frozen=True)
class Question:
    """``about`` has a line for each value of a choice. {people} stands for those measured."""

    key: str
    words: str
    help: str
    example: str = ""
    about: Mapping[str, str] = field(default_factory=dict)
    optional: bool = False


_TREATED = Question(
    "design.treated",
    "Who is given the intervention?",
    "Whole networks are randomised, whoever in them is then treated.",
    about={
        "indexes": "For example, they are trained, in the hope that members gain too.",
        "members": "For example, they take a drug to prevent infection.",
        "networks": "For example, everyone attends the same sessions.",
    },
)
_MEASURED = Question(
    "design.measured",
    "Whose outcome is measured?",
    "This is about the primary outcome, which sets the size.",
    about={
        "indexes": "For example, whether they finish their treatment.",
        "members": "For example, whether they fall ill.",
        "both": "For example, everyone answers the same questionnaire.",
    },
)
_TYPE = Question(
    "outcome.type",
    "What kind of outcome is it?",
    "Choose by how it will be analysed.",
    about={
        "binary": "Such as infected by day 14. Shares of people are compared.",
        "continuous": "Such as a score or a blood pressure. Means are compared.",
        "count": "Such as episodes in a year. Rates are compared.",
        "time_to_event": "Such as days to a diagnosis, in a Cox model.",
    },
)
# For each key of an outcome: the question, a line of help and an example.
_FIGURES = {
    "time_unit": ("In what unit will you give times?", "Every time and rate is in this unit.", ""),
    "control_risk": (
        "Without the intervention, what share of {people} have the outcome?",
        "This is what you expect in the control arm.",
        "20% or 0.2",
    ),
    "risk_time": (
        "Within how many {units} does that share have it?",
        "This need not be the trial's follow-up.",
        "2, if the risk is “3% within 2 {units}”",
    ),
    "control_rate": (
        "Without the intervention, how many events does one person have in a {unit}?",
        "This is the control arm's rate. 3 for each 100 person-{units} is 0.03.",
        "0.03",
    ),
    "follow_up": (
        "For how many {units} is each person followed?",
        "For a time to event, this may be a range.",
        "2, or 1 to 3",
    ),
    "dispersion": (
        "How much more do the counts vary than by chance alone?",
        "This is the negative binomial k, in variance = mean + k × mean². A Poisson count has 0.",
        "0.8",
    ),
    "control_mean": (
        "Without the intervention, what is the mean among {people}?",
        "It lets the appendix say “from 20 to 17”.",
        "20",
    ),
    "sd": (
        "What is the outcome's standard deviation?",
        "This is the SD among {people} in one arm, not a standard error.",
        "8",
    ),
    "variance": ("What is the outcome's variance?", "This is among {people} in one arm.", "64"),
    "icc": (
        "How alike are people in one network?",
        "This is the intraclass correlation (ICC): 0 if they are no more alike than strangers, "
        "and 1 if they always have the same outcome.",
        "0.1",
    ),
    "design_effect": (
        "What design effect do you expect?",
        "Clustering in networks multiplies the number of people that you need by this. It belongs "
        "to one number of members, so to compare numbers, give the ICC instead.",
        "1.2",
    ),
}
# For each scale: its line among the choices, the question and an example.
_SCALES = {
    "treated": (
        "“It falls from this to that.”",
        "In the intervention arm, what will that figure be among {people}?",
        "17, if it falls from 20",
    ),
    "efficacy": (
        "A relative reduction: “It cuts cases by 70%.”",
        "What efficacy do you hope for among {people}?",
        "70% or 0.7",
    ),
    "difference": (
        "An absolute change: “It is 3 points lower.”",
        "By how much will it change among {people}?",
        "-3",
    ),
    "standardised": (
        "“An effect size of 0.3.”",
        "By how many standard deviations will it change among {people}?",
        "0.3",
    ),
}
_EASE = {"treated": 0, "efficacy": 1, "difference": 3, "standardised": 4}  # Ratios go between.
_AS_SHARES = {"treated": "10% or 0.1", "difference": "-10% or -0.1, for a fall of 10 points"}
_MARGIN = (
    "This is the worst result that would be acceptable, stated in the same form. Above it, give "
    "what you truly expect, which may be no difference from control."
)
_SCALE = "How do you state the effect that you hope for?"
_PRIMARY = Question(
    "design.primary",
    "What must the trial show?",
    "This is the test that sets the size.",
    about={
        "individual": "The effect on members is secondary.",
        "spillover": "The effect on indexes is secondary.",
        "overall": "One average effect over everyone.",
        "joint": "One test of whether either effect exists.",
        "conjunctive": "Each must be significant by itself.",
    },
)
_MEMBERS = Question(
    "design.members",
    "How many members are there for each index?",
    "Do not count the index. If it varies, give the mean.",
    "3, or a mean such as 2.4",
)
_SIZES = Question(
    "design.member_counts",
    "How many networks are there of each size?",
    "Give each number of members, and then how many networks have that number.",
    "1 = 42, 2 = 30",
)


def guide(fields: Fields) -> list[Record]:
    """Return the guide's steps. Each is a section, and ``waiting`` has what it still needs."""
    study = fields.study
    steps = {
        "The people": [_TREATED, _MEASURED],
        "The outcome": [_TYPE, *_control_figures(study)],
        "The effect": list(_hopes(study)),
        "The networks": [
            replace(_MEMBERS, optional="member" not in study.roles),
            _SIZES,
            *map(_figure, ["icc", "design_effect"] * options.is_clustered(study)),
        ],
    }
    found = [_step(fields, at, title, asked) for at, (title, asked) in enumerate(steps.items())]
    found[0]["fields"][:0] = _naming(fields)
    found[0]["waiting"][:0] = ["terms"] * (not found[0]["fields"][0]["value"])
    margins = [f"effects.{EFFECT_ON[role]}_margin" for role in study.roles]
    if study.gives("effects.scale") and all(
        fields.applies(key) and not fields.draft.has(key) for key in margins
    ):
        found[2]["tools"].append(fields.opener("This is a non-inferiority trial", margins))
    return found


def _control_figures(study: Study) -> Iterator[Question]:
    if not study.gives("outcome.type"):
        return
    for name in ("time_unit", "control_risk", "risk_time", "control_rate", "follow_up"):
        yield _figure(name)
    if study.type_of("member").variance_follows_mean:
        yield from map(_figure, ("dispersion", "variance"))
    yield _figure("control_mean", optional=True)


def _hopes(study: Study) -> Iterator[Question]:
    scale = study.effects.scale
    offered = options.offered(study, "effects.scale")
    about = {name: _scale(name)[0] for name in sorted(offered, key=lambda n: _EASE.get(n, 2))}
    yield Question("effects.scale", _SCALE, "Use the form in which you have it.", about=about)
    if len(about) > 1 and not study.gives("effects.scale"):
        return
    _, words, example = _scale(scale)
    if study.effect_is_share(study.roles[-1]):
        example = _AS_SHARES.get(scale, example)
    for role in study.roles:
        key = f"effects.{EFFECT_ON[role]}"
        yield Question(key, _of(words, role), wording.help_for(study, key), example)
        margin = _of("What is the margin among {people}?", role)
        yield Question(f"{key}_margin", margin, _MARGIN, optional=True)
    if not study.type_of("member").variance_follows_mean and scale != "standardised":
        yield from map(_figure, ("sd", "variance", *["control_mean"] * (scale == "treated")))
    yield _PRIMARY


def _scale(name: str) -> tuple[str, str, str]:
    words = name.replace("_", " ")
    question = f"What {words} do you hope for among {{people}}?"
    return _SCALES.get(name, (f"“The {words} is 0.5.”", question, "0.5, for a halving"))


def _figure(name: str, *, optional: bool = False) -> Question:
    return Question(f"outcome.{name}", *_FIGURES[name], optional=optional)


def _of(words: str, role: Role) -> str:
    return words.replace("{people}", _PEOPLE[role])


def _step(fields: Fields, number: int, title: str, questions: list[Question]) -> Record:
    asked = [q for q in questions if fields.in_view(q.key, usual=not q.key.endswith("_margin"))]
    wrong = {problem["key"] for problem in fields.problems if not problem["missing"]}
    shown = [question.key for question in asked]
    return {
        "id": f"step-{number + 1}",
        "title": in_terms(title, fields.study),
        "fields": [_field(fields, question) for question in asked],
        "tools": list(form.swaps(fields, shown)),
        "waiting": [
            q.key for q in asked if q.key in wrong or not (q.optional or fields.study.gives(q.key))
        ],
    }


def _field(fields: Fields, question: Question) -> Record:
    study, key = fields.study, question.key

    def said(text: str) -> str:
        people = _PEOPLE[study.roles[0]] if len(study.roles) == 1 else "people"
        return wording.with_units(in_terms(text.replace("{people}", people), study), study)

    found: Record = fields.field(key) | {"value": fields.value(key), "placeholder": ""}
    if key == "outcome.time_unit":
        found["options"] = [{"value": unit, "label": f"{capital(unit)}s"} for unit in meanings.DAYS]
    order = list(question.about)
    listed = sorted(found["options"], key=lambda o: (*order, o["value"]).index(o["value"]))
    for option in listed:
        option["about"] = said(question.about.get(option["value"], ""))
        if key == "design.measured":  # The pooled model assumes what no question has asked.
            model = "separate" if option["value"] == "both" else None
            option["edit"] = {key: option["value"], "design.model": model}
    example = f" For example: {question.example}." if question.example else ""
    return found | {
        "label": said(question.words) + " (optional)" * question.optional,
        "help": said(question.help + example),
        "control": "cards" if listed else found["control"],
        "options": listed,
        "tag": "",
    }


def _naming(fields: Fields) -> list[Record]:
    """Return the choice of words, and once it is made, a field for each word."""
    words = tuple(map(fields.value, _TERMS))
    made = any(map(fields.draft.has, _TERMS))
    chosen = next((name for name, own in _NAMINGS.items() if own[1:] == words), "Other words")
    listed: list[Record] = [
        {
            "value": name,
            "label": name,
            "about": about,
            "edit": dict(zip(_TERMS, own, strict=True)),
        }
        for name, (about, *own) in _NAMINGS.items()
    ]
    for option in listed:  # A pair has one member, and another choice takes that back.
        if "Pairs" in (option["value"], chosen):
            option["edit"]["design.members"] = "1" if option["value"] == "Pairs" else None
    choice = {
        "id": "terms",
        "label": "What is randomised, and what do you call it?",
        "help": "It is one person who is recruited first, with the people around them.",
        "control": "cards",
        "options": listed,
        "value": chosen if made else "",
        "covers": [],
    }
    labels = ("The group", "The person recruited first", "Each other person")
    own = [
        fields.field(key) | {"label": label, "help": ""}
        for key, label in zip(_TERMS, labels, strict=True)
    ]
    return [choice, *own * made]
