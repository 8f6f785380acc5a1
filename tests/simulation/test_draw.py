"""Drawn people have the stated means, spreads and correlations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from egoreport.simulation.draw import draw, enrol
from egoreport.simulation.intercepts import random_intercepts
from egoreport.simulation.looks import AfterEvents, AfterNetworks
from egoreport.simulation.marginals import (
    Bernoulli,
    EventTime,
    NegativeBinomial,
    Normal,
    UnreachableError,
)
from egoreport.simulation.mixture import Mixture
from egoreport.simulation.risks import shifted_risks
from tests.simulation.trials import drawn, trial

NETWORKS = 150_000  # A correlation's standard error is about 0.003.
NORMALS = Normal(-0.35, 3), Normal(1, 2)
RISKS = Bernoulli(0.2), Bernoulli(0.6)  # Their Fréchet bound is 0.408.
COUNTS = NegativeBinomial(1.2, 0.8), NegativeBinomial(4, 0)
MOMENTS = {
    NORMALS[0]: (-0.35, 9),
    NORMALS[1]: (1, 4),
    RISKS[0]: (0.2, 0.16),
    RISKS[1]: (0.6, 0.24),
    COUNTS[0]: (1.2, 2.352),
    COUNTS[1]: (4, 4),
}


def visits_of(planned):
    """Return the outcomes as (visit, network, person), and the covariates as (network, person)."""
    rng = np.random.default_rng(1)
    observed, covariates = planned.generator(enrol(planned, (NETWORKS, 0), 1, rng), rng)
    outcomes = observed.outcome.reshape(len(observed.outcome), NETWORKS, -1)
    return outcomes, [column.reshape(NETWORKS, -1) for column in covariates]


def pairs(columns):
    return np.corrcoef(columns.T)[np.triu_indices(columns.shape[1], 1)]


@pytest.mark.parametrize(
    ("marginals", "own", "icc", "c"),
    [
        (NORMALS, random_intercepts, 0.4, 0.4),
        (NORMALS, None, 0.1, 0.6),
        (NORMALS, None, 0.1, -0.3),
        (RISKS, shifted_risks, 0.4, 0.4),
        (RISKS, shifted_risks, 0.2, 0.1),
        (RISKS, None, 0.0, 0.25),
        (COUNTS, None, 0.3, 0.3),
        (COUNTS, None, 0.05, 0.4),
        ((NORMALS[0], RISKS[0]), None, 0.1, 0.2),
        ((RISKS[1], COUNTS[0]), None, 0.1, 0.2),
    ],
)
def test_means_variances_and_correlations_are_as_stated(marginals, own, icc, c):
    outcomes = visits_of(trial(marginals, marginals, icc, c=c, own=own))[0][0]
    means, variances = np.transpose([MOMENTS[marginal] for marginal in marginals])
    assert (outcomes.mean(axis=0)[:2] - means) / np.sqrt(variances) == pytest.approx(0, abs=0.01)
    assert outcomes.var(axis=0)[:2] == pytest.approx(variances, rel=0.025)
    assert pairs(outcomes) == pytest.approx([c, c, icc], abs=0.01)


def test_counts_are_negative_binomial():
    counts = visits_of(trial(COUNTS, COUNTS, 0.3))[0][0, :, 0].astype(int)
    expected = stats.nbinom.pmf(range(8), 1 / 0.8, 1 / (1 + 0.8 * 1.2))
    assert np.bincount(counts)[:8] / NETWORKS == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize(
    ("marginals", "own"), [(NORMALS, None), (RISKS, shifted_risks), (RISKS, None), (COUNTS, None)]
)
def test_visits_have_the_stated_correlations(marginals, own):
    outcomes, _ = visits_of(
        trial(marginals, marginals, 0.1, own=own, visits=2, visit_correlation=0.5)
    )
    expected = np.kron(np.ones((2, 2)), 0.1 + 0.4 * np.eye(3)) + 0.5 * np.eye(6)
    assert np.corrcoef(np.hstack(outcomes).T) == pytest.approx(expected, abs=0.011)
    assert outcomes[1, :, 1].mean() == pytest.approx(MOMENTS[marginals[1]][0], rel=0.015)


def test_a_baseline_is_one_more_visit_with_no_effect():
    planned = trial(NORMALS, NORMALS, 0.1, visit_correlation=0.5, baseline=True)
    (outcome,), (baseline,) = visits_of(planned)
    expected = np.kron(np.ones((2, 2)), 0.1 + 0.4 * np.eye(3)) + 0.5 * np.eye(6)
    assert np.corrcoef(np.hstack([outcome, baseline]).T) == pytest.approx(expected, abs=0.011)
    assert baseline.mean(axis=0) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("own", [random_intercepts, None])
def test_covariates_explain_their_shares(own):
    planned = trial(NORMALS, NORMALS, 0.4, own=own, between=0.2, within=0.15)
    (outcome,), covariates = visits_of(planned)
    shares = [np.corrcoef(outcome[:, 1], column[:, 1])[0, 1] ** 2 for column in covariates]
    assert shares == pytest.approx([0.2, 0.15], abs=0.007)
    assert pairs(outcome) == pytest.approx(0.4, abs=0.01)


def test_missed_visits_widen_the_mean_and_lose_those_who_miss_all():
    marginals = (Normal(0, 1),) * 2
    planned = trial(marginals, marginals, 0.1, visits=3, visit_correlation=0.5, missed=0.5)
    outcome = drawn(planned, (50_000, 50_000), 1).outcome
    assert outcome.size / 300_000 == pytest.approx(7 / 8, abs=0.003)
    assert outcome.var() == pytest.approx(0.5 + 0.5 * (3 + 3 / 2 + 1 / 3) / 7, rel=0.01)


def test_the_visits_that_are_kept_average_to_the_outcome():
    planned = trial(NORMALS, NORMALS, 0.1, visits=3, visit_correlation=0.5, missed=0.5)
    people = draw(planned, (40, 50), 3, np.random.default_rng(5), keep_visits=True)
    assert np.nanmean(people.visits, axis=0) == pytest.approx(drawn(planned).outcome)
    assert np.isnan(people.visits).any()


@pytest.mark.parametrize(
    ("dropout", "shortest", "c"), [(0.105, 1, 0.1), (0, 3, 0.3), (0.6, 0.2, 0.2)]
)
def test_event_times_have_the_stated_hazards_censoring_and_residual_correlation(
    dropout, shortest, c
):
    hazards = np.array([0.12, 0.3, 0.3])
    marginals = [EventTime(hazard, dropout, shortest, 3) for hazard in hazards[:2]]
    people = drawn(trial(marginals, marginals, 0.1, c=c), (NETWORKS, 0), 1)
    events, times = people.outcome.reshape(-1, 3), people.time.reshape(-1, 3)

    def chance(hazard):
        def density(t):
            followed = 1 if t <= shortest else (3 - t) / (3 - shortest)
            return hazard * np.exp(-(hazard + dropout) * t) * followed

        return integrate.quad(density, 0, 3, points=[shortest])[0]

    assert events.sum(axis=0) / times.sum(axis=0) == pytest.approx(hazards, rel=0.025)
    assert events.mean(axis=0) == pytest.approx(list(map(chance, hazards)), abs=0.004)
    assert pairs(events - hazards * times) == pytest.approx([c, c, 0.1], abs=0.011)


@pytest.mark.parametrize(
    ("marginals", "inputs", "named"),
    [
        (RISKS, {"icc": 0.45}, "an ICC of 0.45"),
        ([EventTime(h, 0, 1, 1) for h in (0.2, 0.02)], {"icc": 0.5}, "an ICC of 0.5"),
        ((Normal(0, 1), Bernoulli(0.05)), {"icc": 0.1, "c": 0.6}, "0.6 between an index and"),
        (
            (Bernoulli(0.3),) * 2,
            {"icc": 0.05, "c": 0.4, "size_shares": (0,) * 5 + (1,)},
            "5 members",
        ),
    ],
)
def test_a_correlation_out_of_reach_is_named_and_never_clipped(marginals, inputs, named):
    with pytest.raises(UnreachableError, match=named):
        trial(marginals, marginals, **inputs)


def test_only_the_measured_role_is_drawn():
    members, indexes = (None, COUNTS[0]), (COUNTS[0], None)
    assert list(drawn(trial(members, members, 0.1)).is_index) == [False] * 540
    assert list(drawn(trial(indexes, indexes, 0, size_shares=(1,))).is_index) == [True] * 270


def test_members_enrol_one_by_one_and_a_network_with_none_is_still_randomised():
    planned = trial(NORMALS, NORMALS, 0.1, size_shares=(0, 0, 0, 1), recruitment=0.4)
    people = drawn(replace(planned, member_loss=0.1), (NETWORKS, 0), 1)
    sizes = np.bincount(people.per_network(~people.is_index)[0].astype(int)) / NETWORKS
    assert sizes == pytest.approx(stats.binom.pmf(range(4), 3, 0.4 * 0.9), abs=0.004)
    assert people.is_index.sum() == NETWORKS


@pytest.mark.parametrize("by", ["network", "person"])
@pytest.mark.parametrize("pair", [NORMALS, RISKS, COUNTS])
def test_partial_adherence_mixes_the_means_and_is_shared_only_if_networks_decide(pair, by):
    (treated, control), shares = pair, (0.7, 0.2)
    if by == "network":
        planned = trial((None, treated), (None, control), 0.2, uptake=shares)
    else:
        planned = trial(*((None, Mixture(share, treated, control)) for share in shares), 0.2)
    arms = drawn(planned, (NETWORKS, NETWORKS), 1).outcome.reshape(2, NETWORKS, 2)
    (t, treated_variance), (c, control_variance) = MOMENTS[treated], MOMENTS[control]
    for w, outcomes in zip(shares, arms, strict=True):
        within = w * treated_variance + (1 - w) * control_variance
        between = w * (1 - w) * (t - c) ** 2
        assert outcomes.mean() == pytest.approx(c + w * (t - c), abs=0.01 * within**0.5)
        assert outcomes.var() == pytest.approx(within + between, rel=0.015)
        shared = 0.2 * within + between * (by == "network")
        assert pairs(outcomes) == pytest.approx(shared / (within + between), abs=0.01)


def test_a_person_who_does_not_adhere_does_so_at_every_visit():
    mixed = None, Mixture(0.5, *RISKS)
    outcomes, _ = visits_of(trial(mixed, mixed, 0.1, visits=2, visit_correlation=0.4))
    within, between = 0.2, 0.25 * 0.4**2
    expected = (0.4 * within + between) / (within + between)
    assert pairs(outcomes[:, :, 0].T) == pytest.approx(expected, abs=0.01)


def test_partial_adherence_mixes_event_times():
    mixed = None, Mixture(0.8, EventTime(0.1, 0, 2, 2), EventTime(0.9, 0, 2, 2))
    people = drawn(trial(mixed, mixed, 0.1), (NETWORKS, 0), 1)
    for day in (0.5, 1.9):
        surviving = 0.8 * np.exp(-0.1 * day) + 0.2 * np.exp(-0.9 * day)
        assert (people.time > day).mean() == pytest.approx(surviving, abs=0.003)


def over_occasions(own, icc, c, autocorrelation):
    """Return the correlations of an index and two members, occasion by occasion."""
    people = np.array([[0, c, c], [c, 0, icc], [c, icc, 0]])
    fading = np.where(np.eye(len(own)), 1, autocorrelation)
    return np.kron(fading, people) + np.kron(own, np.eye(3))


@pytest.mark.parametrize("marginals", [NORMALS, RISKS, COUNTS])
def test_what_a_network_shares_fades_between_visits(marginals):
    visits = {"visits": 2, "visit_correlation": 0.4, "cluster_autocorrelation": 0.3}
    outcomes, _ = visits_of(trial(marginals, marginals, 0.2, c=0.1, **visits))
    expected = over_occasions([[1, 0.4], [0.4, 1]], 0.2, 0.1, 0.3)
    assert np.corrcoef(np.hstack(outcomes).T) == pytest.approx(expected, abs=0.011)


@pytest.mark.parametrize(("icc", "r", "b", "fade"), [(0.1, 0.6, 0.3, 1), (0.73, 0.61, 0.61, 0.7)])
def test_a_baseline_has_its_own_correlation_and_fades_too(icc, r, b, fade):
    visits = {"visits": 2, "visit_correlation": r, "baseline": True, "baseline_correlation": b}
    planned = trial(NORMALS, NORMALS, icc, cluster_autocorrelation=fade, **visits)
    outcomes, (baseline,) = visits_of(planned)
    expected = over_occasions([[1, r, b], [r, 1, b], [b, b, 1]], icc, icc, fade)
    assert np.corrcoef(np.hstack([*outcomes, baseline]).T) == pytest.approx(expected, abs=0.011)


def test_fading_correlations_hold_in_unequal_networks_beside_covariates():
    visits = {"visits": 2, "visit_correlation": 0.5, "cluster_autocorrelation": 0.5}
    sizes = {"size_shares": (0.2, 0.4, 0, 0.4), "between": 0.1, "within": 0.2}
    people = drawn(trial(NORMALS, NORMALS, 0.3, **visits, **sizes), (NETWORKS, 0), 1)
    assert people.outcome[people.is_index].var() == pytest.approx(9 * 0.75, rel=0.015)
    heads = people.per_network()[0, people.network]
    for size in (2, 4):  # Two people's means have the covariance 0.3 × 0.75.
        assert pairs(people.outcome[heads == size].reshape(-1, size)) == pytest.approx(
            0.3, abs=0.013
        )


def test_fading_correlations_that_no_data_can_have_are_refused():
    visits = {"visits": 2, "visit_correlation": 0.8, "cluster_autocorrelation": 0.2}
    with pytest.raises(UnreachableError, match="between visits"):
        trial(NORMALS, NORMALS, 0.5, **visits)  # 1 − ρ − r + ρ′ is negative.


def test_a_look_sees_the_first_networks_of_each_arm():
    seen = AfterNetworks(1 / 3, 2.5).seen(drawn(trial(NORMALS, NORMALS, 0.1), (30, 50)))
    places = [*range(10), *range(30, 47)]
    assert all(list(np.flatnonzero(heads)) == places for heads in seen.per_network())


def test_a_look_by_events_stops_everyones_follow_up_on_one_day():
    marginals = (EventTime(0.3, 0, 1, 3),) * 2
    people = drawn(trial(marginals, marginals, 0.1))
    seen = AfterEvents(20, 2.5).seen(people)
    assert list(seen.per_network(seen.outcome).sum(axis=1)) == [20] * 3
    first = seen.only(seen.trial == 0)
    days = first.entry + first.time
    assert days[first.outcome == 0] == pytest.approx(days[first.outcome == 1].max())
    assert first.outcome.size < 270
    assert AfterEvents(260, 2.5).seen(people).outcome.size == 0


@pytest.mark.parametrize("role", ["index", "member"])
def test_a_look_may_count_the_events_of_one_role(role):
    marginals = (EventTime(0.3, 0, 1, 3),) * 2
    seen = AfterEvents(10, 2.5, (role,)).seen(drawn(trial(marginals, marginals, 0.1)))
    own = seen.is_index == (role == "index")
    assert list(seen.per_network(seen.outcome * own).sum(axis=1)) == [10] * 3
    assert seen.outcome[~own].any()
