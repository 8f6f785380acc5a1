"""Invented studies, each written twice: as a study file's tables, and in the report's symbols."""

from math import log, sqrt

from tests.helpers import study


def _effects(individual, spillover, scale=None):
    return {"effects": {"individual": individual, "spillover": spillover, "scale": scale}}


def _logs(individual, spillover):
    return {"τ": log(individual), "δ": log(spillover)}


def _binary(analysis):
    outcome = {"type": "binary", "variance": None, "control_risk": 0.35}
    return {"outcome": outcome, "analysis": {"scale": analysis}}


_RISKS = {"control": {"I": 0.35, "M": 0.35}}
_HAZARD = {"type": "time_to_event", "variance": None, "control_rate": 0.3}
_HAZARDS = {"control": {"I": 0.3, "M": 0.3}} | _logs(0.6, 0.7)
# No value is 1 or equals another, so that no wrong formula gives the right answer by chance.
_START = (
    {"outcome": {"variance": 1.7, "icc": 0.12}, "design": {"members": 3, "allocation": 0.6}}
    | _effects(-0.5, -0.3),
    {"σ": sqrt(1.7), "ρ": 0.12, "n": 3, "p": 0.6, "τ": -0.5, "δ": -0.3, "sizes": {3: 1}}
    | {"α": 0.05, "sides": 2, "target": 0.8, "losses": (0, 0, 0), "q": 0, "m": 1},
)
PIECES = {
    "continuous": ({}, {}),
    "opposed": (_effects(0.5, -0.3), {"τ": 0.5}),
    "risk-difference": (
        _binary("difference") | _effects(-0.15, -0.1),
        _RISKS | {"τ": -0.15, "δ": -0.1},
    ),
    "risk-ratio": (
        _binary("risk_ratio") | _effects(0.6, 0.7, "risk_ratio"),
        _RISKS | _logs(0.6, 0.7),
    ),
    "odds-ratio": (
        _binary("odds_ratio") | _effects(0.5, 0.6, "odds_ratio"),
        _RISKS | _logs(0.5, 0.6),
    ),
    "count": (
        {"outcome": {"type": "count", "variance": None, "control_rate": 4, "dispersion": 0.8}}
        | _effects(0.6, 0.7),
        {"control": {"I": 2, "M": 2}, "k": 0.8, "t": 0.5} | _logs(0.6, 0.7),
    ),
    "half-a-year": ({"outcome": {"follow_up": 0.5}}, {}),
    "event": ({"outcome": _HAZARD | {"follow_up": 2}} | _effects(0.6, 0.7), _HAZARDS | {"t": 2}),
    "staggered-event": (
        {"outcome": _HAZARD | {"follow_up": [1.5, 4], "dropout": 0.1}} | _effects(0.6, 0.7),
        _HAZARDS | {"t_{1}": 1.5, "t_{2}": 4, "d": -log(0.9)},
    ),
    "pooled": ({}, {}),
    "separate": ({"design": {"model": "separate"}}, {}),
    "own-variance": (
        {"index_outcome": {"variance": 2.3, "correlation": 0.2}},
        {"σ": {"I": sqrt(2.3), "M": sqrt(1.7)}, "c": 0.2},
    ),
    "own-risk": ({"index_outcome": {"control_risk": 0.5}}, {"control": {"I": 0.5, "M": 0.35}}),
    "members": ({"design": {"measured": "members"}, "effects": {"individual": None}}, {}),
    "indexes": (
        {"design": {"measured": "indexes"}, "effects": {"spillover": None}}
        | {"outcome": {"icc": None}},
        {},
    ),
    "unequal": (
        {"design": {"members": None, "member_counts": {1: 5, 2: 3, 6: 2}}},
        {"n": 2.3, "sizes": {1: 0.5, 2: 0.3, 6: 0.2}},
    ),
    "losses": (
        {"loss": {"networks": 0.05, "indexes": 0.1, "members": 0.25}},
        {"L": 0.05, "losses": (0.05, 0.1, 0.25)},
    ),
    "lost-whole": ({"loss": {"networks": 0.15}}, {"L": 0.15, "losses": (0.15, 0, 0)}),
    "visits": ({"visits": {"count": 4, "correlation": 0.45}}, {"m": 4, "r": 0.45}),
    "missed": ({"visits": {"missed": 0.35}}, {"q": 0.35, "losses": (0, 0.35**4, 0.35**4)}),
    "baseline": ({"visits": {"baseline": True}}, {}),
    "covariates": (
        {"covariates": {"r2_between": 0.4, "r2_within": 0.15}},
        {"e_{b}": 0.4, "e_{w}": 0.15},
    ),
    "fading": (
        {"visits": {"cluster_autocorrelation": 0.7, "baseline_correlation": 0.35}},
        {"f": 0.7, "r_{0}": 0.35},
    ),
    "margin": ({"effects": {"spillover_margin": 1.1}}, {"δ_{0}": log(1.1)}),
    "recruited": ({"recruitment": {"members": 0.6}}, {"losses": (0, 0, 0.4), "n": 1.8}),
    "inflated": ({"design": {"inflation": 1.3, "inflation_reason": "clinics"}}, {"inflation": 1.3}),
    "one-sided": ({"design": {"sides": 1}}, {"sides": 1}),
    "small": ({"design": {"small_sample": True}}, {}),
    "three-arms": ({"design": {"arms": 3}}, {"α_{1}": 0.025}),
    # O'Brien-Fleming spending over three looks, at two-sided 0.05 and a power of 0.8.
    "looks": ({"interim": {"looks": 3}}, {"J": 1.01279}),
}


def worked_study(test, pieces):
    """Return the study that these pieces make, and its inputs by symbol."""
    tables, symbols = zip(_START, *(PIECES[name] for name in pieces.split()), strict=True)
    inputs = {symbol: value for part in symbols for symbol, value in part.items()}
    one_scenario = {"allocation": [0.6]}  # The default grid would take longer than all the rest.
    return study(*tables, design={"primary": test}, sensitivity=one_scenario), inputs
