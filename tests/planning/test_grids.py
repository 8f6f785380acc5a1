import io

import pandas as pd
import pytest

import egoreport
from egoreport.planning.plan import make_plan
from egoreport.planning.sensitivity.grids import make_grid
from egoreport.present.tables import csv_blocks
from egoreport.vocabulary import SOLVES, no_progress
from tests.helpers import BASE, BINARY, study

AXES = {"icc": [0.05, 0.1], "members": [1, 2, 3], "networks": [100, 200]}


@pytest.mark.parametrize(
    ("solve", "rows"), [("networks", 30), ("power", 60), ("detectable", 60), ("members", 20)]
)
def test_the_grid_is_the_product_of_its_other_axes(solve, rows):
    frame = egoreport.grid(study(sensitivity=AXES), solve)
    assert len(frame) == rows
    assert solve not in frame.columns or solve == "power"


def test_without_a_networks_axis_the_planned_enrolment_is_used():
    frame = egoreport.grid(study(), "power").query(
        "icc == 0.1 and members == 2 and allocation == 0.5"
    )
    assert list(frame.power) == pytest.approx(
        [0.83356, 0.94463, 0.97218, 0.94410, 0.80362], abs=6e-6
    )


def test_effects_stay_fixed_on_their_own_scale():
    ratios = {"scale": "risk_ratio", "individual": 0.5, "spillover": 0.8}
    frame = egoreport.grid(study(BINARY, effects=ratios, sensitivity={"control_risk": [0.2, 0.4]}))
    assert list(frame.individual.unique()) == [-0.1, -0.2]
    assert set(frame.individual_risk_ratio) == {0.5}
    frame = egoreport.grid(
        study(effects={"scale": "standardised"}, sensitivity={"variance": [1, 9]})
    )
    assert list(frame.query("test == 'individual'").required_networks) == [180, 180]


def test_loss_axes():
    axes = {"network_loss": [0, 0.05], "index_loss": [0, 0.1], "member_loss": [0, 0.25]}
    needs = list(
        egoreport.grid(study(sensitivity=axes)).query("test == 'joint'").required_networks_exact
    )
    assert (needs[0], needs[-1]) == pytest.approx((125.8408, 159.5734), abs=1e-4)


def test_a_sweep_over_members_takes_equal_sizes_and_is_never_the_planned_scenario():
    unequal = {"design": {"members_sd": 1.15}}
    default = make_grid(make_plan(study(unequal)), "networks", no_progress)
    assert ("members" in default.axes, default.planned is None) == (False, False)
    swept = make_grid(
        make_plan(study(unequal, sensitivity={"members": [2]})), "networks", no_progress
    )
    assert (swept.planned, swept.evened) == (None, True)
    assert swept.results["joint"]["required_networks_exact"] == egoreport.required_networks(
        "joint", **BASE
    )


@pytest.mark.parametrize("solve", SOLVES)
def test_the_csv_equals_the_data_frame_and_impossible_cells_say_why(solve):
    planned = study(BINARY, sensitivity={"icc": [0.1, 0.9], "control_risk": [0.1, 0.3]})
    table = pd.read_csv(
        io.StringIO("".join(csv_blocks(make_grid(make_plan(planned), solve, no_progress))))
    )
    table["notes"] = table.notes.fillna("")
    pd.testing.assert_frame_equal(
        table, egoreport.grid(planned, solve), check_dtype=False, rtol=1e-7
    )
    impossible = table[table.notes.str.startswith("impossible")]
    assert len(impossible) == 15
    assert impossible.iloc[:, -2].isna().all()


def test_a_slow_grid_reports_its_progress_early_and_one_that_would_take_hours_is_refused():
    tables = {"design": {"small_sample": True, "members": 900}, "loss": {"members": 0.1}}
    seen, effects = [], {"from": 0.2, "to": 0.4, "step": 0.0005}
    read = study(tables, sensitivity={"spillover": effects})
    grid = egoreport.grid(read, "power", progress=lambda task, done, total: seen.append(done))
    assert seen == [125, 375, 401]
    assert grid["power"].notna().all()
    axes = {"spillover": effects, "icc": {"from": 0, "to": 0.1, "step": 0.0001}}
    with pytest.raises(egoreport.InputError, match="at most 333,333 scenarios"):
        egoreport.grid(study(tables, sensitivity=axes))
