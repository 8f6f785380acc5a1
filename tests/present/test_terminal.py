import math
import re

import pytest

import egoreport
from egoreport.planning.plan import formula_plan
from egoreport.present import effects
from tests.helpers import BINARY, COUNT, EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study

HOUSEHOLDS = {"terms": {"network": "household", "index": "patient", "member": "contact"}}
MODEL_TRIAL = {
    "outcome": {"control_risk": 0.2},
    "effects": {"spillover": 0.5, "scale": "efficacy"},
    "design": {"members": 3, "treated": "members"},
    "loss": {"members": 0.1},
}
UNLIKE = [
    [RISK_RATIO, MEMBERS_ONLY, MODEL_TRIAL, {"recruitment": {"members": 0.5, "indexes": 0.8}}],
    [
        {
            "design": {"arms": 3, "small_sample": True, "primary": "overall"},
            "costs": {"per_index": 1},
        }
    ],
    [EVENT_TIME, MEMBERS_ONLY, {"interim": {"looks": [20, 200]}}],
    [COUNT, MEMBERS_ONLY, {"design": {"inflation": 1.3, "inflation_reason": "x", "networks": 20}}],
]


def test_the_model_trial_is_printed_as_it_was_typed():
    text = str(egoreport.plan(study(HOUSEHOLDS, RISK_RATIO, MEMBERS_ONLY, MODEL_TRIAL)))
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert lines[2] == "Of 100 contacts in the control arm, 20 have the outcome."
    assert {
        "households = 172 (86 intervention, 86 control)",
        "people enrolled = 688 (172 patients, 516 contacts)",
        "with an outcome = 464 contacts",
        "effect on contacts = efficacy 50%",
        "393.72 contacts with an outcome, if independent",
        "× 1.178 design effect",
    } <= set(lines)


@pytest.mark.parametrize("bases", UNLIKE)
def test_the_printout_is_in_the_study_s_terms_and_its_chain_multiplies_out(bases):
    text = repr(egoreport.plan(study(HOUSEHOLDS, *bases)))
    assert re.findall(r"(?i)(?<![._])\b(?:network|index|member)", text) == []
    steps = re.findall(r"(?m)^  ([ ×÷=]) +([\d,.]+)  [a-z]", text)
    *factors, last = (float(v.replace(",", "")) ** (-1 if s == "÷" else 1) for s, v in steps)
    assert len(factors) >= 3
    assert math.prod(factors) == pytest.approx(last, rel=1e-3)


@pytest.mark.parametrize(
    ("scale", "typed", "form"),
    [
        ("difference", -0.1, r"−(.*) points"),
        ("risk_ratio", 0.5, r"risk ratio (.*)"),
        ("efficacy", 0.5, r"efficacy (.*)%"),
        ("treated", 0.15, r"(.*)% if treated"),
    ],
)
def test_a_detectable_effect_typed_back_in_has_just_the_target_power(scale, typed, form):
    def plan(effect):
        changes = {"effects": {"spillover": effect, "scale": scale}, "design": {"networks": 200}}
        return formula_plan(study(BINARY, MEMBERS_ONLY, changes))

    planned = plan(typed)
    text = effects.detectable(planned, "spillover")
    assert effects.detectable_by_role(planned, "spillover") == {"member": text}
    number = float(re.fullmatch(form, text)[1]) / (1 if scale == "risk_ratio" else 100)
    assert 0.8 <= plan(math.copysign(number, typed)).primary.power < 0.81


def test_the_json_has_the_arms_as_randomised_and_the_margin():
    changes = {"effects": {"spillover_margin": -0.01}, "adherence": {"intervention": 0.8}}
    role = egoreport.plan(study(BINARY, MEMBERS_ONLY, changes))["inputs"]["roles"]["member"]
    assert (role["control"], role["treated"], role["margin"]) == (0.3, 0.22, -0.01)
    assert role["full_adherence"] == {"control": 0.3, "treated": 0.2}
