import pytest

import egoreport
from egoreport.study.nouns import capital, noun

FORMS = """
a household | households
a family | families
an index patient | index patients
an index | indexes
a case | cases
a spouse | spouses
a class | classes
a church | churches
a campus | campuses
a boy | boys
a baby | babies
a woman | women
a pregnant woman | pregnant women
a fisherman | fishermen
a human | humans
a grandchild | grandchildren
a wife | wives
a midwife | midwives
a young person | young people
a mother-in-law | mothers-in-law
a mother–child pair | mother–child pairs
a partner of a patient | partners of a patient
a woman living with HIV | women living with HIV
a child aged 5 to 9 | children aged 5 to 9
a child under five | children under five
an infected contact | infected contacts
a newly diagnosed patient | newly diagnosed patients
an injecting partner | injecting partners
a co-resident | co-residents
an HIV-positive partner | HIV-positive partners
a TB patient | TB patients
an MSM | MSM
a PWID | PWID
a CHW | CHWs
an FSW | FSWs
a user | users
a unit | units
an uninfected partner | uninfected partners
an unvaccinated contact | unvaccinated contacts
a university student | university students
a UK household | UK households
an honorary aunt | honorary aunts
an 18-year-old | 18-year-olds
an ego | egos
a seed (first wave) | seeds (first wave)
"""
CLAUSES = """
a person who injects drugs | people who inject drugs
a man who has sex with men | men who have sex with men
a person who regularly smokes or vapes | people who regularly smoke or vape
a friend who is named | friends who are named
a partner who tested negative | partners who tested negative
"""


def pairs(table):
    return [line.split(" | ") for line in table.strip().splitlines()]


def study(terms, **more):
    tables = {
        "outcome": {"sd": 1, "icc": 0.1},
        "effects": {"individual": 0.3, "spillover": 0.3},
        "design": {"members": 2},
    }
    return egoreport.read_study(tables | {"terms": terms} | more)


@pytest.mark.parametrize(("one", "many"), pairs(FORMS) + pairs(CLAUSES))
def test_the_plural_and_the_article_are_worked_out(one, many):
    worked_out = noun(one.partition(" ")[2])
    assert (worked_out.a, worked_out.plural) == (one, many)


@pytest.mark.parametrize(("one", "many"), pairs(FORMS))
def test_a_term_typed_in_the_plural_is_read_as_meant(one, many):
    assert noun(many) == (one.partition(" ")[2], many)


def test_a_capital_leaves_the_rest_alone():
    words = ["index patient with TB", "mHealth user", "HIV contact"]
    assert list(map(capital, words)) == ["Index patient with TB", "mHealth user", "HIV contact"]


def test_terms_have_defaults_and_take_both_forms():
    terms = study({"network": "a household", "member": ["enfant", "les enfants"]}).terms
    assert f"{terms.network}, {terms.index.a}" == "household, an index participant"
    assert terms.of("member").form(2.5) == "les enfants"


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"member": 3}, "must be a word"),
        ({"member": ""}, "must be a word"),
        ({"member": ["a", "b", "c"]}, "singular and plural"),
        ({"member": "x" * 61}, "60 characters"),
        ({"member": "people who inject drugs"}, "Write the singular"),
        ({"index": "member"}, "is also terms.member"),
    ],
)
def test_a_term_that_cannot_serve_is_refused(terms, said):
    with pytest.raises(egoreport.InputError, match=said):
        study(terms)


def test_the_intervention_may_have_a_phrase_for_each_arm():
    design = {"members": 2, "arms": 3}
    about = study({}, study={"intervention": ["texts", "calls"]}, design=design).study
    assert about.interventions == ("texts", "calls")
    assert study({}, study={"intervention": "texts"}, design=design).study.intervention == "texts"
    with pytest.raises(egoreport.InputError, match="one entry for each intervention arm"):
        study({}, study={"intervention": ["texts", "calls"]})
