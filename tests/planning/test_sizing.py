"""An enrolment that is set by simulation."""

import json

import pytest
from scipy import stats

import egoreport
from egoreport.errors import InputError
from tests.helpers import study, toml

SIZED = {"simulation": {"size": True, "trials": 2000}}
# A t test of two groups, whose power is known exactly, while the z formula is for 16 networks.
INDEXES = {
    "outcome": {"icc": None},
    "effects": {"individual": 1.45, "spillover": None},
    "design": {"measured": "indexes", "small_sample": True},
}
RARE = {
    "outcome": {"type": "binary", "variance": None, "control_risk": 0.1, "icc": 0.05},
    "effects": {"individual": None, "spillover": 0.1, "scale": "risk_ratio"},
    "design": {"members": 3, "measured": "members"},
    "analysis": {"scale": "risk_ratio"},
}
ADJUSTED = {
    "outcome": {"icc": 0.2},
    "effects": {"individual": -0.937, "spillover": -0.937},
    "design": {"members": 3, "model": "separate", "small_sample": True},
    "covariates": {"r2_between": 0.5, "r2_within": 0.3},
}


def t_power(networks, effect):
    freedom = networks - 2
    return stats.nct.sf(stats.t.isf(0.025, freedom), freedom, effect * networks**0.5 / 2)


def test_the_size_is_the_t_tests_exact_one():
    result = egoreport.plan(study(INDEXES, SIZED), simulation=False)
    exact = next(networks for networks in range(4, 40, 2) if t_power(networks, 1.45) >= 0.8)
    assert result["enrolment"]["networks"] == exact
    simulated = result["simulation"]["tests"]["individual"]["power"]
    assert simulated == pytest.approx(t_power(exact, 1.45), abs=0.025)


def test_a_rare_event_that_the_formula_refuses_is_sized_for_its_failed_fits():
    with pytest.raises(InputError, match=r"simulation\.size"):
        egoreport.plan(study(RARE))
    result = egoreport.plan(study(RARE, SIZED))
    exposed = 3 * result["enrolment"]["intervention"]
    assert result["formula_enrolment"] is None
    assert 0.99**exposed < 0.21  # With no event among them, the trial cannot reject.
    assert result["simulation"]["tests"]["spillover"]["power"] == pytest.approx(0.8, abs=0.03)
    assert "count as not rejecting" in " ".join(result["warnings"])


@pytest.mark.long
def test_every_command_has_the_same_size_whatever_the_checks_seed(cli, tmp_path):
    (tmp_path / "s.toml").write_text(toml(RARE, SIZED, sensitivity={"icc": [0.05]}))
    planned = json.loads(cli("calc", "s.toml", "--json").out)
    networks = planned["enrolment"]["networks"]
    assert f"networks = {networks} (" in cli("calc", "s.toml").out
    again = json.loads(cli("simulate", "s.toml", "--json", "--seed", 9, "--trials", 50).out)
    assert (again["enrolment"], again["trials"]) == (planned["enrolment"], 50)
    assert list(egoreport.grid(tmp_path / "s.toml", "power")["networks"]) == [networks]


@pytest.mark.long
def test_a_formula_that_flatters_is_overruled_and_its_warning_is_settled():
    plain = egoreport.plan(study(ADJUSTED))
    assert "simulation.size = true" in " ".join(plain["warnings"])
    steps = []
    sized = egoreport.plan(study(ADJUSTED, SIZED), progress=lambda *step: steps.append(step))
    assert sized["formula_enrolment"] == plain["enrolment"]
    assert sized["enrolment"]["networks"] > plain["enrolment"]["networks"]
    assert all("is not stated" in warning for warning in sized["warnings"])
    tasks, done, totals = map(list, zip(*steps, strict=True))
    assert list(dict.fromkeys(tasks)) == ["Sizing by simulation", "Simulating trials"]
    assert (len(done) > 10, done == sorted(done), set(totals)) == (True, True, {done[-1]})


@pytest.mark.parametrize(
    ("effect", "looks", "refusal"),
    [(0.005, {}, "Plan it without a simulation"), (0.025, {"looks": 10}, "Use at most 3,")],
)
def test_a_search_that_would_take_hours_is_refused_before_any_draw(effect, looks, refusal):
    tables = {"effects": {"individual": effect, "spillover": effect}, "simulation": {"size": True}}
    planned = study(tables, {"interim": looks} if looks else {})
    with pytest.raises(InputError, match=refusal):
        egoreport.plan(planned, progress=lambda *step: pytest.fail("A trial was drawn."))


def test_every_primary_outcome_reaches_the_target_in_every_arm():
    others = "".join(
        f"[[other_outcomes]]\nvariance = 1.0\nindividual = {effect}\nprimary = true\n"
        for effect in (3.0, 1.0)
    )
    design = {"arms": 3, "multiplicity": "none"}
    result = egoreport.plan(egoreport.parse_study(toml(INDEXES, SIZED, design=design) + others))
    enrolment, (easy, hard) = result["enrolment"], result["other_outcomes"]
    assert enrolment["networks"] == 3 * enrolment["control"]
    assert t_power(2 * enrolment["control"], 1.0) == pytest.approx(0.815, abs=0.02)
    assert (easy["sets_size"], hard["sets_size"], easy["simulated_power"]) == (False, True, 1)
    assert hard["simulated_power"] == pytest.approx(0.815, abs=0.04)


def test_a_type_1_error_that_is_too_high_is_still_warned_of():
    tiny = study(INDEXES, SIZED, effects={"individual": 2.0}, design={"small_sample": False})
    assert "type I error was" in " ".join(egoreport.plan(tiny)["warnings"])
