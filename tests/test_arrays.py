import numpy as np
import pytest

import egoreport
from tests.helpers import BASE, TESTS


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("options", [{}, {"member_loss": 0.2, "small_sample": True}])
@pytest.mark.parametrize("name", ["achieved_power", "detectable_scale", "required_members"])
def test_arguments_broadcast_and_each_cell_equals_its_own_call(name, options, test):
    solve = getattr(egoreport, name)
    found = solve(test, **BASE | options | {"icc": [0.05, 0.2], "networks": [[150], [260], [400]]})
    assert found.shape == (3, 2)
    assert found[1, 1] == pytest.approx(
        solve(test, **BASE | options | {"icc": 0.2, "networks": 260})
    )


def test_scalars_in_give_a_scalar_and_nothing_in_gives_nothing():
    assert isinstance(egoreport.required_networks("HISpC", **BASE), float)
    assert egoreport.required_networks("joint", **BASE | {"icc": []}).shape == (0,)


def test_values_that_do_not_exist():
    assert egoreport.required_networks("conjunctive", **BASE | {"spillover": 0}) == np.inf
    cancel = {"individual": 0.3, "spillover": -0.1, "members": 3}
    assert egoreport.required_networks("overall", **BASE | cancel) == np.inf
    impossible = {"control_risk": 0.5, "individual": 0.45, "spillover": -0.45, "icc": 0.5}
    assert np.isnan(egoreport.required_networks("joint", **BASE | impossible))
    assert egoreport.required_members("individual", networks=1000, **BASE) == 0


def test_a_detectable_effect_needs_no_planned_effect():
    found = egoreport.detectable_effect("spillover", networks=185, icc=0.1, members=2)
    assert found == pytest.approx(0.2839, abs=5e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"icc": [0.1, -0.1]}, "cannot be negative"),
        ({"power": 80}, "write 0.80"),
        ({"power": 0.01}, "above alpha"),
        ({"variance": np.nan}, "finite"),
        ({"members": True}, "must be a number"),
        ({"model": "seperate"}, 'mean "separate"'),
        ({"index_variance": 2}, "separate model"),
        ({"control_risk": 0.5, "r2_within": 0.2}, "r2_within: is for continuous"),
        ({"member_counts": {1: 3}}, "already gives the sizes"),
        ({"members": 5, "members_max": 3}, "members_max: is below members"),
        ({"members_sd": 3, "members_max": 4}, "have an SD between"),
        ({"icc": [0.1, 0.2], "members": [1, 2, 3]}, "broadcast"),
    ],
)
def test_bad_arguments_are_refused(changes, message):
    with pytest.raises(egoreport.InputError, match=message):
        egoreport.required_networks("joint", **BASE | changes)


def test_mistyped_and_missing_keywords_are_type_errors():
    with pytest.raises(TypeError, match="mean 'allocation'"):
        egoreport.required_networks("joint", alocation=0.4, **BASE)
    with pytest.raises(TypeError, match="'spillover'"):
        egoreport.required_networks("joint", individual=1, icc=0.1, members=2)
