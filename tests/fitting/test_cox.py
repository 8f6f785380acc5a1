"""Cox's model against statsmodels' PHReg, and its sandwich against a numerical derivative."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize

from egoreport.fitting.cox import Cox
from egoreport.fitting.roles import fit_roles
from egoreport.simulation.looks import AfterEvents
from egoreport.simulation.marginals import EventTime
from tests.simulation.trials import UNEQUAL, drawn, exposures, last_trial, summary, trial


def times(shortest=1.0, **more):
    index, member, control = (EventTime(h, 0.1, shortest, 3.0) for h in (0.15, 0.4, 0.3))
    return drawn(trial((index, member), (control, control), 0.2, **UNEQUAL), **more)


def fitted(people, model):
    return Cox().pooled(people) if model == "pooled" else fit_roles(people, Cox(), Cox())


@pytest.mark.parametrize("model", ["pooled", "separate"])
@pytest.mark.parametrize("shortest", [1.0, 3.0])
@pytest.mark.parametrize("events", [None, 40])
def test_the_fit_equals_phreg_with_clustered_errors(model, shortest, events):
    people = AfterEvents(events, 0.01).seen(times(shortest)) if events else times(shortest)
    # A look censors the last event's network at that event's time, but for rounding error.
    people = replace(people, time=people.time.round(12))
    one = last_trial(people)
    # PHReg's sandwich is NaN if anyone is censored before their stratum's first event.
    stratum = one.is_index * (model == "separate")
    first = [one.time[(one.outcome > 0) & (stratum == s)].min(initial=np.inf) for s in (0, 1)]
    one = one.only(one.time >= np.take(first, stratum))
    strata = one.is_index if model == "separate" else None
    fit = sm.PHReg(one.time, exposures(one), one.outcome, strata=strata).fit(groups=one.network)
    expected = [*fit.params, *fit.bse**2, fit.cov_params()[0, 1]]
    assert summary(fitted(people, model)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("model", ["pooled", "separate"])
def test_the_sandwich_is_the_infinitesimal_jackknife(model):
    people = times(arms=(14, 16), trials=1)
    x, events = exposures(people), people.outcome > 0
    at_risk = people.time >= people.time[events, None]
    if model == "separate":
        at_risk &= people.is_index == people.is_index[events, None]

    def solve(weights):
        def score(coefficients):
            hazards = at_risk * weights * np.exp(x @ coefficients)
            return weights[events] @ (x[events] - hazards @ x / hazards.sum(axis=1)[:, None])

        return optimize.root(score, [0, 0], tol=1e-13).x

    nudges = [1e-4 * (people.network == network) for network in range(30)]
    pulls = np.array([(solve(1 + nudge) - solve(1 - nudge)) / 2e-4 for nudge in nudges])
    covariance = pulls.T @ pulls
    expected = [*solve(np.ones(len(x))), *np.diag(covariance), covariance[0, 1]]
    assert summary(fitted(people, model)) == pytest.approx(expected, rel=1e-5)


def test_a_group_with_no_event_fails_that_trial_alone():
    people = times()
    empty = (people.trial == 1) & people.treated & people.is_index
    people = replace(people, outcome=people.outcome * ~empty)
    assert list(np.isnan(fitted(people, "pooled").spillover)) == [False, True, False]
    assert list(np.isnan(fitted(people, "separate").individual)) == [False, True, False]
    assert np.isfinite(fitted(people, "separate").spillover).all()
