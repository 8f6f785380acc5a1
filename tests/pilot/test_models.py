"""The estimates against statsmodels, and against simulated data whose truth is known."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import optimize, stats

from tests.helpers import PILOT
from tests.pilot.pilots import fit, networks

EVENTS = {"outcome": None, "time": "time", "event": "score"}
VISITS = {"person": "person", "visit": "visit"}


def with_groups(frame):
    index, treated = frame.role == "index", frame.arm.isin([1, "intervention"])
    return frame.assign(index=1 * index, tau=1 * (index & treated), delta=1 * (~index & treated))


def mixed(formula, frame, **options):
    with warnings.catch_warnings(action="ignore"):
        model = smf.mixedlm(formula, frame, groups="network", re_formula="1", **options)
        return model.fit(method="bfgs", gtol=1e-8)


def errors(fitted, person=None):
    """Return the errors with the variances taken as known, which MixedLM's own are not."""
    model = fitted.model
    v = fitted.scale * np.eye(len(model.exog))
    if hasattr(fitted, "cov_re"):
        v += fitted.cov_re.iloc[0, 0] * np.equal.outer(model.groups, model.groups)
    if person is not None:
        v += fitted.vcomp[0] * np.equal.outer(person.to_numpy(), person.to_numpy())
    covariance = np.linalg.inv(model.exog.T @ np.linalg.solve(v, model.exog))
    return dict(zip(model.exog_names, np.sqrt(np.diag(covariance)), strict=True))


def test_the_gap_and_the_separate_effects_equal_statsmodels():
    frame, result = with_groups(pd.read_csv(PILOT).dropna()), fit(PILOT, arm="arm")
    whole = mixed("score ~ index + tau + delta", frame)
    members = mixed("score ~ delta", frame[frame["index"] == 0])
    indexes = smf.ols("score ~ tau", frame[frame["index"] == 1]).fit()
    for ours, theirs, term in (
        (result["index_gap"], whole, "index"),
        (result["separate"]["spillover"], members, "delta"),
        (result["separate"]["individual"], indexes, "tau"),
    ):
        assert ours["estimate"] == pytest.approx(theirs.params[term], rel=1e-4)
        assert ours["se"] == pytest.approx(errors(theirs)[term], rel=1e-4)
    assert result["separate"]["individual"]["interval"] == pytest.approx(
        indexes.conf_int().loc["tau"].tolist()
    )
    assert "biased" not in repr(result)


def test_a_clear_gap_is_said_to_bias_the_pooled_effects(saved):
    rng, frame = np.random.default_rng(1), with_groups(networks(2000))
    noise = rng.normal(0, 0.3, 2000)[frame.network] + rng.normal(0, 0.95, len(frame))
    path = saved(frame.assign(score=noise + frame["index"]))
    result = fit(path, arm="arm")
    assert result["index_gap"]["estimate"] == pytest.approx(1, abs=0.12)
    assert result["individual"]["estimate"] == pytest.approx(2 / 3, abs=0.12)
    assert result["separate"]["individual"]["estimate"] == pytest.approx(0, abs=0.12)
    assert "biased" in result["warnings"][-1]
    assert str(result).count(", separate") == 2
    assert "biased" in fit(path)["notices"][0]
    assert "index_gap" not in fit(path, role=None)


def counts(count):
    """Return counts with a rate of 2, ratios of 0.6 and 0.75, and k = 1.25 × 1.5 − 1."""
    rng, frame = np.random.default_rng(2), with_groups(networks(count))
    time = rng.uniform(0.5, 1.5, len(frame))
    shared, own = rng.gamma(4, 1 / 4, count)[frame.network], rng.gamma(2, 1 / 2, len(frame))
    mean = 2 * 0.6**frame.tau * 0.75**frame.delta * time
    return frame.assign(score=rng.poisson(mean * shared * own), time=time.round(4), mean=mean)


def test_counts_give_their_true_rate_dispersion_and_icc(saved):
    frame = counts(10_000)
    result = fit(saved(frame), arm="arm", type="count", exposure="time")
    assert result["control_rate"] == pytest.approx(2, rel=0.03)
    assert result["dispersion"] == pytest.approx(0.875, rel=0.05)
    # Two people's covariance is μ₁μ₂/4.
    spread = (frame["mean"] / np.sqrt(frame["mean"] + 0.875 * frame["mean"] ** 2)).mean()
    assert result["icc"] == pytest.approx(spread**2 / 4, abs=0.015)


@pytest.mark.parametrize("shared", [False, True], ids=["each person's", "each network's"])
@pytest.mark.parametrize("follow_up", [None, 0.25])
def test_the_icc_of_counts_is_that_at_the_stated_follow_up(shared, follow_up):
    rng, frame = np.random.default_rng(6), networks(6000, 4)
    time = rng.choice([0.1, 1.9], len(frame))[frame.network if shared else frame.index]
    factor = rng.gamma(1 / 0.3, 0.3, 6000)[frame.network] * rng.gamma(5, 0.2, len(frame))
    frame = frame.assign(score=rng.poisson(2 * time * factor), time=time)
    result = fit(frame, type="count", exposure="time", follow_up=follow_up)
    assert result["follow_up"] == pytest.approx(follow_up or 1, abs=0.03)
    mean = 2 * result["follow_up"]  # Two people's covariance is 0.3μ², and k = 1.3 × 1.2 − 1.
    assert result["icc"] == pytest.approx(0.3 * mean**2 / (mean + 0.56 * mean**2), rel=0.07)
    assert result["icc_interval"][0] < result["icc"] < result["icc_interval"][1]


def test_the_visit_correlation_of_counts_is_too():
    rng, people = np.random.default_rng(7), networks(3000, 4).assign(person=range(12_000))
    people["mean"] = 2 * rng.gamma(1 / 0.3, 0.3, 3000)[people.network] * rng.gamma(5, 0.2, 12_000)
    frame = pd.concat([people.assign(visit=visit) for visit in (1, 2)])
    frame["time"] = rng.choice([0.1, 1.9], len(frame))
    frame["score"] = rng.poisson(frame["mean"] * frame.time)
    result = fit(frame, type="count", exposure="time", **VISITS)
    expected = np.array([0.3, 0.56]) * 4 / (2 + 0.56 * 4)
    assert [result["icc"], result["visit_correlation"]] == pytest.approx(expected, rel=0.08)


def test_rate_ratios_and_the_dispersion_equal_statsmodels(saved):
    frame = counts(60)
    result = fit(saved(frame), arm="arm", type="count", exposure="time")

    def glm(formula, family):
        clusters = {"groups": frame.network, "use_correction": False}
        model = smf.glm(formula, frame, family=family, exposure=frame.time)
        return model.fit(cov_type="cluster", cov_kwds=clusters)

    pooled = glm("score ~ tau + delta", sm.families.Poisson())
    apart = glm("score ~ index + tau + delta", sm.families.Poisson())
    for ours, theirs, term in (
        (result["individual"], pooled, "tau"),
        (result["spillover"], pooled, "delta"),
        (result["index_gap"], apart, "index"),
        (result["separate"]["individual"], apart, "tau"),
    ):
        expected = theirs.params[term], theirs.bse[term] * (60 / 58) ** 0.5
        assert (ours["estimate"], ours["se"]) == pytest.approx(expected, rel=1e-5)
    assert result["control_rate"] == pytest.approx(np.exp(pooled.params["Intercept"]))
    variance = sm.families.NegativeBinomial(alpha=result["dispersion"]).variance(pooled.mu)
    assert ((frame.score - pooled.mu) ** 2 / variance).sum() == pytest.approx(pooled.df_resid)


@pytest.mark.parametrize(
    "options", [{}, {"type": "count"}, EVENTS], ids=["binary", "count", "time"]
)
def test_with_a_gap_every_type_keeps_the_icc_within_a_role(options):
    rng, frame = np.random.default_rng(8), networks(3000)
    hazard = rng.gamma(2, 0.25, 3000)[frame.network] * np.where(frame.role == "index", 3, 1)
    time = rng.exponential(1 / hazard)
    score = rng.poisson(hazard) if "type" in options else 1 * (time < 1)
    frame = frame.assign(score=score, time=np.minimum(time, 1))
    result, mixed_roles = fit(frame, **options), fit(frame, **options, role=None)
    assert result["icc"] == result["separate"]["icc"] > 1.3 * mixed_roles["icc"]
    members = fit(frame, **options, measured="members")
    assert result["icc"] == pytest.approx(members["icc"], abs=0.07)


def event_times(count):
    """Return exponential times with a hazard of 0.2 and ratios of 0.6 and 0.7, tied by a copula."""
    rng, frame = np.random.default_rng(3), with_groups(networks(count))
    normal = rng.normal(0, 0.4**0.5, count)[frame.network] + rng.normal(0, 0.6**0.5, len(frame))
    hazard = 0.2 * 0.6**frame.tau * 0.7**frame.delta
    time, end = -stats.norm.logcdf(normal) / hazard, rng.uniform(1, 3, len(frame))
    return frame.assign(time=np.minimum(time, end), score=1 * (time < end), hazard=hazard)


def test_event_times_give_their_true_hazards_and_icc(saved):
    frame = event_times(10_000)
    result = fit(saved(frame), arm="arm", **EVENTS)
    assert result["control_rate"] == pytest.approx(0.2, rel=0.04)
    assert np.exp(result["spillover"]["estimate"]) == pytest.approx(0.7, rel=0.08)
    true = (frame.score - frame.hazard * frame.time).to_numpy().reshape(-1, 3)
    pairs = np.corrcoef(true.T)[np.triu_indices(3, 1)]
    assert result["icc"] == pytest.approx(pairs.mean(), abs=0.005)
    assert (result["type"], result["variance"]) == ("time_to_event", None)


def test_the_icc_is_that_of_cox_martingale_residuals_with_ties(saved):
    frame = event_times(80).assign(time=lambda f: np.ceil(f.time * 12))
    model = sm.PHReg(frame.time, frame[["tau"]], status=frame.score)
    times, before, _ = model.baseline_cumulative_hazard(np.zeros(1))[0]
    # statsmodels gives the hazard just before each event time, so the last step is added.
    last = frame.score[frame.time == times[-1]].sum() / (frame.time >= times[-1]).sum()
    hazard = np.append(before, before[-1] + last)[np.searchsorted(times, frame.time, "right")]
    theirs = mixed("residual ~ 1", frame.assign(residual=frame.score - hazard))
    between = theirs.cov_re.iloc[0, 0]
    icc = fit(saved(frame), **EVENTS)["icc"]
    assert icc == pytest.approx(between / (between + theirs.scale), rel=1e-4)


def visits(count):
    """Return three visits, some missed, with a variance of 4, an ICC of 0.2 and an r of 0.6."""
    rng, people = np.random.default_rng(4), with_groups(networks(count))
    lasting = rng.normal(0, 0.8**0.5, count)[people.network] + rng.normal(0, 1.6**0.5, 3 * count)
    people = people.assign(person=range(3 * count), score=lasting - people.tau - people.delta / 2)
    frame = pd.concat([people.assign(visit=v, score=people.score + v) for v in range(3)])
    frame["score"] += rng.normal(0, 1.6**0.5, len(frame))
    return frame.sample(frac=0.85, random_state=1).reset_index(drop=True)


def test_visits_equal_statsmodels_nested_model(saved):
    frame = visits(24)
    result = fit(saved(frame), arm="arm", **VISITS)
    nested = {"vc_formula": {"person": "0 + C(person)"}}
    theirs = mixed("score ~ tau + delta + C(visit)", frame, **nested)
    parts = np.cumsum([theirs.cov_re.iloc[0, 0], theirs.vcomp[0], theirs.scale])
    found = [result[key] for key in ("icc", "visit_correlation", "variance")]
    assert found == pytest.approx([*parts[:2] / parts[2], parts[2]], rel=1e-3)
    assert result["spillover"]["estimate"] == pytest.approx(theirs.params["delta"], rel=1e-3)
    assert result["spillover"]["se"] == pytest.approx(
        errors(theirs, frame.person)["delta"], rel=1e-3
    )


def test_the_interval_with_visits_equals_that_from_explicit_matrices(saved):
    frame = visits(12)
    result, y = fit(saved(frame), **VISITS), frame.score.to_numpy()
    x = pd.get_dummies(frame.visit).to_numpy(float)
    network, person = (np.equal.outer(*[frame[c].to_numpy()] * 2) for c in ("network", "person"))

    def deviance(r, icc):
        v = icc * network + (r - icc) * person + (1 - r) * np.eye(y.size)
        inverse = np.linalg.inv(v)
        information = x.T @ inverse @ x
        left = y - x @ np.linalg.solve(information, x.T @ inverse @ y)
        logs = np.linalg.slogdet(v)[1] + np.linalg.slogdet(information)[1]
        return logs + (y.size - 3) * np.log(left @ inverse @ left)

    high = result["icc_interval"][1]
    there = optimize.minimize_scalar(deviance, bounds=(high, 0.99), args=(high,)).fun
    best = deviance(result["visit_correlation"], result["icc"])
    assert there - best == pytest.approx(3.841459, abs=1e-3)


def test_what_is_asked_once_may_be_on_one_of_a_persons_rows(saved):
    frame = visits(12).sort_values(["person", "visit"])
    full = fit(saved(frame), arm="arm", **VISITS)
    sparse = frame.astype(object)
    sparse.loc[frame.person.duplicated(), ["network", "role", "arm"]] = None
    assert dict(fit(saved(sparse), arm="arm", **VISITS)) == dict(full)


def test_indexes_alone_give_a_variance_and_no_icc(saved):
    frame = pd.read_csv(PILOT).dropna().query("role == 'index'")
    result = fit(saved(frame), role=None, arm="arm", measured="indexes")
    theirs = smf.ols("score ~ arm", frame).fit()
    assert result["variance"] == pytest.approx(theirs.scale)
    assert result["individual"]["se"] == pytest.approx(theirs.bse.iloc[1])
    assert (result["icc"], "spillover" in result) == (None, False)
