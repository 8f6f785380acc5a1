"""The walk to the enrolment. Expected sizes come from explicit covariance matrices."""

import pytest

from egoreport.planning.appendix.walk import allowances, papers_joint_networks, walk_from_the_paper
from egoreport.planning.plan import make_plan
from egoreport.study.reader import read_data
from tests.helpers import study, toml

SPILLOVER = {"design": {"primary": "spillover"}}
COUNT = {
    "outcome": {"type": "count", "variance": None, "control_rate": 2.0, "dispersion": 0.8},
    "effects": {"individual": 0.6, "spillover": 0.75},
}
MEMBERS_ONLY = {"effects": {"individual": None}, "design": {"measured": "members"}}
VISITS = {"visits": {"count": 3, "correlation": 0.5, "baseline": True, "missed": 0.2}}
# The textbook K is (z + z_beta)² = 7.84888 times the variance, over the squared log ratio.
WALKS = {
    "one role": ([MEMBERS_ONLY], {"start": 140.9591, "rounding": 142}),
    "ratio": ([COUNT, SPILLOVER], {"start": 251.636, "kappa": 249.341, "rounding": 250}),
    "visits": (
        [VISITS, SPILLOVER],
        {"start": 121.7374, "visits": 86.1417, "baseline": 48.2322, "missed_visits": 55.534}
        | {"rounding": 56},
    ),
    "arms": (
        [{"design": {"arms": 3}}],
        {"start": 194.4499, "multiplicity": 231.8866, "arms": 1.5 * 231.8866, "rounding": 348},
    ),
    "looks": (
        [{"interim": {"looks": [1 / 3, 2 / 3, 1]}}],
        {"start": 194.4499, "looks": 198.672, "rounding": 200},
    ),
}


def networks(plan):
    return {step.name: step.networks for step in allowances(plan)}


@pytest.mark.parametrize("name", WALKS)
def test_each_allowance_has_its_own_step(name):
    tables, expected = WALKS[name]
    steps = networks(make_plan(study(*tables)))
    assert list(steps) == list(expected)
    assert steps == pytest.approx(expected, abs=2e-3)


def test_a_one_sided_test_at_half_the_alpha_shows_no_saving():
    loss = {"loss": {"networks": 0.1}}
    one_sided = networks(make_plan(study(loss, design={"sides": 1, "alpha": 0.025})))
    assert one_sided == pytest.approx(networks(make_plan(study(loss))), abs=0.01)


def test_the_walk_follows_the_outcome_that_sets_the_size():
    other = "[[other_outcomes]]\nprimary = true\nvariance = 1.0\nicc = 0.1\n"
    other += "individual = -0.35\nspillover = -0.35\n"
    easy = toml(effects={"individual": -0.9, "spillover": -0.9})
    plan = make_plan(read_data((easy + other).encode(), "study.toml"))
    expected = {"start": 194.4499, "multiplicity": 231.8866, "rounding": 232}
    assert networks(plan) == pytest.approx(expected, abs=1e-3)


def test_the_walk_runs_from_the_papers_size_to_the_enrolment():
    steps = walk_from_the_paper(
        make_plan(study(loss={"networks": 0.05, "indexes": 0.1, "members": 0.25}))
    )
    assert [step.name for step in steps] == [
        "start",
        "network_loss",
        "index_loss",
        "member_loss",
        "rounding",
    ]
    sizes = [steps[at].networks for at in (0, 1, 3, 4)]
    assert sizes == pytest.approx([194.4499, 194.4499 / 0.95, 240.3248, 242], abs=1e-4)


def test_the_papers_closed_form_is_noted_only_where_it_applies_and_differs():
    unequal = {"effects": {"individual": -0.7, "spillover": -0.175}}
    assert papers_joint_networks(make_plan(study(unequal))) == 84
    assert papers_joint_networks(make_plan(study())) is None
    assert papers_joint_networks(make_plan(study(unequal, loss={"members": 0.1}))) is None
