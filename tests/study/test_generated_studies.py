"""Any study file, valid or not, gives finite results or a clear refusal."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import egoreport
from egoreport.study.reader import read_data
from egoreport.study.schema import TABLES
from tests.helpers import (
    BINARY,
    COUNT,
    EVENT_TIME,
    INDEXES_ONLY,
    MEMBERS_ONLY,
    RISK_RATIO,
    TESTS,
    toml,
)


def some(**keys):
    return st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in keys.items()})


OWN_SCALE = {"individual_scale": "standardised", "individual": 0.3}
LOSS = [0.0, 0.2, 0.95]
plausible = st.fixed_dictionaries(
    {
        "outcome": some(icc=[0.0, 1e-12, 0.3, 0.999999], icc_range=[[0.0, 0.999999]]),
        "effects": some(individual=[0.0, 1e-5, 0.2, -0.29, 50.0], spillover=[0.0, 1e-5, 0.1, 0.69]),
        "design": some(
            members=[0.01, 1, 2.5, 40, 1000],
            members_sd=[0, 0.5, 1.2],
            allocation=[0.001, 0.3, 0.999],
            alpha=[1e-12, 0.01, 0.5],
            power=[0.51, 0.9, 0.999999],
            primary=TESTS,
            model=["pooled", "separate"],
            networks=[4, 25, 10**9],
            sides=[1, 2],
            small_sample=[True, False],
        ),
        "loss": some(networks=LOSS, indexes=LOSS, members=LOSS),
    }
)
RATIOS = some(individual=[1, 0.002, 0.6, 1.0001, 900], spillover=[1, 0.01, 0.7, 3])
TYPES = st.one_of(
    st.fixed_dictionaries(
        {"outcome": some(control_risk=[1e-6, 0.02, 0.999]), "analysis": some(scale=["odds_ratio"])}
    ).map(lambda changes: (RISK_RATIO, changes)),
    st.fixed_dictionaries(
        {"outcome": some(control_rate=[1e-9, 0.01, 1e9], dispersion=[0, 1e4]), "effects": RATIOS}
    ).map(lambda changes: (COUNT, changes)),
    st.fixed_dictionaries(
        {
            "outcome": some(control_rate=[1e-9, 50], follow_up=[1e-6, [1, 1e6]], dropout=[0.95]),
            "effects": RATIOS,
        }
    ).map(lambda changes: (EVENT_TIME, changes)),
    st.sampled_from([({},), (BINARY,)]),
)
FEATURES = st.lists(
    st.sampled_from(
        [
            MEMBERS_ONLY,
            INDEXES_ONLY,
            {"index_outcome": {"correlation": 0.45}},
            {"index_outcome": {"correlation": -0.2}},
            {"index_outcome": {"type": "continuous", "sd": 1}, "effects": OWN_SCALE},
            {"visits": {"count": 100, "correlation": 0.999, "missed": 0.95}},
            {"visits": {"count": 2, "correlation": 0.1, "baseline": True}},
            {"design": {"arms": 10}},
            {"design": {"networks": 400}},
            {"design": {"primary": "overall", "sides": 1}},
            {"design": {"alpha": 1e-12, "power": 0.999999}},
            {"design": {"alpha": 0.5, "power": 0.51, "allocation": 0.9}},
            {"design": {"small_sample": True}},
            {"loss": {"networks": 0.5}},
            {"interim": {"looks": 10, "spending": "pocock"}},
            {"interim": {"looks": [0.01, 0.99, 1]}},
            {"outcome": {"icc": None, "design_effect": 1.4}, **MEMBERS_ONLY},
            {"effects": {"scale": "efficacy", "spillover": 0.998}},
            {"effects": {"scale": "treated", "spillover": 1e-6}},
            {"effects": {"spillover_margin": 0.999}},
            {"recruitment": {"members": 0.01, "indexes": 0.001}},
            {"design": {"inflation": 100, "inflation_reason": "clinics"}},
            {"adherence": {"intervention": 0.01}},
            {"adherence": {"contamination": 0.99, "by": "person"}},
            {"visits": {"count": 3, "correlation": 0.5, "cluster_autocorrelation": 0}},
            {"visits": {"baseline": True, "baseline_correlation": 0.999}},
            {"costs": {"per_index": 10, "per_intervention": 5, "budget": 5000}},
        ]
    ),
    max_size=3,
)
scalars = st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
anything = (
    scalars
    | st.lists(scalars, max_size=3)
    | st.dictionaries(st.sampled_from(["1", "from", "to", "step"]), scalars)
)
keys = st.sampled_from([(t, k) for t, model in TABLES.items() for k in model.model_fields])


def check(data):
    try:
        result = egoreport.plan(read_data(data, "study.toml"), simulation=False)
    except egoreport.InputError as error:
        message = str(error)
    else:
        record = json.loads(result.to_json())
        primary = record["tests"][record["primary"]]
        assert record["enrolment"]["networks"] >= 4
        assert primary["required_networks"] or "expected events" in primary["notes"][0]
        assert primary["reaches_target"] or "falls short" in record["warnings"][0]
        for test in record["tests"].values():
            assert 0 <= test["power"] <= 1 if test["power"] is not None else test["notes"]
            assert test["required_networks"] or test["notes"]
        return
    assert message.startswith("study.toml")


@settings(max_examples=70)
@given(
    st.sampled_from([{}, BINARY, {"covariates": {"r2_between": 0.99, "r2_within": 0.5}}]), plausible
)
def test_extreme_but_well_typed_studies(base, tables):
    check(toml(base, tables).encode())


@settings(max_examples=70)
@given(TYPES, FEATURES)
def test_every_type_with_any_features(outcome, features):
    check(toml(*outcome, *features).encode())


@pytest.mark.parametrize("effect", [1e-6, 1e-5, 1e-4])
def test_the_corner_where_every_input_raises_the_size(effect):
    losses = dict.fromkeys(("networks", "indexes", "members"), 0.95)
    effects, design = dict.fromkeys(TESTS[:2], effect), {"alpha": 1e-12, "allocation": 0.001}
    check(toml(effects=effects, design=design, loss=losses).encode())


@settings(max_examples=200)
@given(keys, anything)
def test_any_value_under_any_key(key, value):
    check(toml({key[0]: {key[1]: value}}).encode())


@settings(max_examples=150)
@given(
    st.integers(0, 100),
    st.integers(0, 6),
    st.binary(max_size=5) | st.text("[]{}=\"'.,#\\\n“”−0e", max_size=5).map(str.encode),
)
def test_any_damage_to_the_bytes(start, length, inserted):
    clean = toml().encode()
    check(clean[:start] + inserted + clean[start + length :])
