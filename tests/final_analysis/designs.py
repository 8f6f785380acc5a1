"""Designs that between them reach every branch of the R script."""

from tests.helpers import BINARY, COUNT, EVENT_TIME, INDEXES_ONLY, MEMBERS_ONLY, RISK_RATIO


def design(**keys):
    return {"design": keys}


def scaled(name, individual, spillover):
    effects = {"individual": individual, "spillover": spillover, "scale": name}
    return {"outcome": BINARY["outcome"], "effects": effects, "analysis": {"scale": name}}


UNEVEN = {
    "design": {"members": 3, "members_sd": 1.5},
    "loss": {"networks": 0.05, "indexes": 0.1, "members": 0.15},
}
UNEVEN_MEMBERS = (UNEVEN, MEMBERS_ONLY, {"loss": {"indexes": None}})
SEPARATE, DYADS = design(model="separate"), design(members=1)
OVERALL, JOINT = design(primary="overall"), design(primary="joint")
SMALL = design(small_sample=True, networks=40)
ODDS_RATIO, COMMON = scaled("odds_ratio", 0.4, 0.55), {"outcome": {"control_risk": 0.92}}
VISITS = {"visits": {"count": 3, "correlation": 0.4, "missed": 0.2}}
BASELINE = {"visits": {"baseline": True, "correlation": 0.5}, "outcome": {"variance": 2.0}}
COVARIATES = {"covariates": {"r2_between": 0.4, "r2_within": 0.3}}
LOOKS = {"interim": {"looks": 3, "spending": "pocock"}}
MEASURED_INDEX = {
    "index_outcome": {"type": "continuous", "sd": 1.0, "correlation": 0.05},
    "effects": {"individual": 0.4, "individual_scale": "difference"},
}
FEW_AND_LARGE = design(small_sample=True, networks=24, members=12, members_sd=5)
NO_WORSE = {"effects": {"spillover": 1, "spillover_margin": 0.6}}
EFFICACY = {"effects": {"scale": "efficacy", "spillover": 0.7, "spillover_margin": 0.3}}
PRAGMATIC = {
    "adherence": {"intervention": 0.9, "contamination": 0.05},
    "recruitment": {"members": 0.8},
}
FADING = {
    "visits": {"cluster_autocorrelation": 0.5, "baseline_correlation": 0.4},
    "outcome": {"control_mean": 120},
}
TYPES = {
    "continuous": {},
    "risk difference": BINARY,
    "risk ratio": RISK_RATIO,
    "odds ratio": ODDS_RATIO,
    "count": COUNT,
    "event time": EVENT_TIME,
}
LAYOUTS = {
    "pooled": (UNEVEN, OVERALL),
    "separate": (UNEVEN, SEPARATE, OVERALL),
    "members": UNEVEN_MEMBERS,
    "indexes": (INDEXES_ONLY,),
}
DESIGNS = {
    f"{kind}, {layout}": (tables, *changes)
    for kind, tables in TYPES.items()
    for layout, changes in LAYOUTS.items()
} | {
    "conjunctive, one-sided": (design(sides=1),),
    "joint": (JOINT,),
    "event time, joint": (EVENT_TIME, SEPARATE, JOINT),
    "dyads": (DYADS, SEPARATE, OVERALL),
    "one member": (DYADS, MEMBERS_ONLY, BASELINE),
    "common risk ratio": (RISK_RATIO, COMMON, MEMBERS_ONLY, {"effects": {"spillover": 0.9}}),
    "visits and a baseline": (UNEVEN, VISITS, BASELINE, SEPARATE),
    "binary visits": (RISK_RATIO, UNEVEN, VISITS),
    "count visits": (COUNT, UNEVEN, VISITS, SEPARATE),
    "covariates": (UNEVEN, COVARIATES),
    "covariates, separate": (UNEVEN, COVARIATES, SEPARATE, JOINT),
    "two types": (EVENT_TIME, MEASURED_INDEX, JOINT),
    "arms and looks": (RISK_RATIO, LOOKS, design(arms=3)),
    "small": (UNEVEN, SMALL, COVARIATES, OVERALL),
    "small, joint": (UNEVEN, SMALL, JOINT),
    "small, separate": (UNEVEN, SMALL, BASELINE, SEPARATE, OVERALL),
    "small, separate, joint": (UNEVEN, SMALL, SEPARATE, JOINT),
    "small risk difference": (BINARY, UNEVEN, SMALL, OVERALL),
    "small risk difference, separate": (BINARY, UNEVEN, SMALL, SEPARATE, JOINT),
    "small risk ratio": (RISK_RATIO, *UNEVEN_MEMBERS, FEW_AND_LARGE),
    "small odds ratio": (ODDS_RATIO, *UNEVEN_MEMBERS, FEW_AND_LARGE),
    "small rate ratio": (COUNT, *UNEVEN_MEMBERS, FEW_AND_LARGE),
    "floored correlation": (
        BINARY,
        *UNEVEN_MEMBERS,
        FEW_AND_LARGE,
        {"outcome": {"icc": 0}},
        {"simulation": {"seed": 2}},
    ),
    "non-inferiority": ({"effects": {"spillover": 0, "spillover_margin": 0.3}},),
    "a good outcome's margin": (ODDS_RATIO, MEMBERS_ONLY, NO_WORSE, LOOKS),
    "efficacy against a margin": (EVENT_TIME, MEMBERS_ONLY, EFFICACY),
    "adherence and recruitment": (RISK_RATIO, PRAGMATIC),
    "fading": (VISITS, BASELINE, FADING, MEMBERS_ONLY),
    "small, two types": (BINARY, MEASURED_INDEX, UNEVEN, SMALL, JOINT),
}
