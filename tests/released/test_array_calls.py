"""Calls that a release answered keep their answers, NaN and infinity included."""

import numpy as np
import pytest

import egoreport
from tests.released.snapshots import RELEASES, kept_lines

CALLS = kept_lines("calls.jsonl")


@pytest.mark.parametrize("function", sorted({call[1] for call in CALLS}))
@pytest.mark.parametrize("release", RELEASES)
def test_an_array_function_keeps_its_answers(release, function):
    # A minimum is flat, so its position is known to fewer figures than a root is.
    margin = 1e-5 if function == "optimal_allocation" else 0
    for *_, test, keywords, answer in (call for call in CALLS if call[:2] == (release, function)):
        np.testing.assert_allclose(
            getattr(egoreport, function)(test, **keywords),
            np.array(answer, dtype=float),
            rtol=2e-7,
            atol=margin,
            err_msg=f"{function}({test!r}, **{keywords})",
            strict=True,
        )
