"""What the guide has understood so far, as a diagram and in words."""

from egoreport.errors import InputError, Problem
from egoreport.planning.key_figures import KeyFigures
from egoreport.present import numbers, reading
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.vocabulary import ROLES, Role
from egoreport.web.editing.drafts import Draft, examine
from egoreport.web.editing.options import alternatives
from egoreport.web.views.fields import Record

# The reading of the effect does not rest on these, which the guide asks for last.
_STAND_INS = {"design.members": "2", "outcome.icc": "0"}


def diagram(study: Study) -> Record:
    """Return what the answers let the diagram draw. It shows no default as an answer."""
    design, terms = study.design, study.terms
    treated = ROLES["both" if design.treated == "networks" else design.treated]
    members = design.members

    def who(roles: tuple[Role, ...]) -> str:
        return capital(numbers.listing([terms.of(role).plural for role in roles]))

    return {
        "randomised": f"Each {terms.network} is randomised to one of two arms.",
        "index": terms.index.singular,
        "members": members,
        "counted": numbers.counted(members, terms.member) if members else terms.member.plural,
        "treated": treated if study.gives("design.treated") else (),
        "measured": study.roles if study.gives("design.measured") else (),
        "who_is_treated": f"{who(treated)} are given the intervention.",
        "who_is_measured": f"{who(study.roles)} are measured.",
    }


def said_back(draft: Draft) -> tuple[str, list[Problem]]:
    """Return the reading of the hoped-for effect once there is one, or what planning refuses."""
    given = draft.study.gives
    lacking = {
        k: v for k, v in _STAND_INS.items() if not any(map(given, alternatives(draft.study, k)))
    }
    study, problems = examine(Draft.of(draft.text, lacking).text)
    if problems:
        return "", []
    try:
        KeyFigures.by_formula(study)
    except InputError as error:
        return "", [problem for problem in error.problems if problem.key not in lacking]
    return " ".join(said for topic, said in reading.sentences(study) if topic != "people"), []
