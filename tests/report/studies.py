"""Random study files of every outcome type, role and feature."""

import itertools
import random

import egoreport
from egoreport.errors import InputError
from egoreport.planning.plan import full_plan
from egoreport.vocabulary import no_progress

SPENDING = ("obrien_fleming", "pocock")


def outcome(rng, kind):
    """Return the keys of an outcome, the scale of its effects, and effects to choose from."""
    pick = rng.choice
    if kind == "continuous":
        keys = {"sd": pick([1, 2.5, 15]), "unit": pick([None, "kg", "points on the scale"])}
        return keys, "standardised", [-0.2, -0.35, 0.3, -0.8, -1.6]
    if kind == "binary":
        scale = pick(["difference", "risk_ratio", "odds_ratio"])
        effects = [-0.05, -0.06, 0.1] if scale == "difference" else [0.4, 0.5, 0.7, 1.4]
        return {"control_risk": pick([0.08, 0.3, 0.5])}, scale, effects
    keys = {"control_rate": pick([0.1, 0.53, 2]), "time_unit": pick([None, "month", "6 weeks"])}
    if kind == "count":
        keys |= {"dispersion": pick([0, 0.8]), "follow_up": pick([None, 0.5, 3])}
        return keys, "rate_ratio", [0.4, 0.6, 0.75, 1.5]
    keys |= {"follow_up": pick([1, 2, [1, 3]]), "dropout": pick([None, 0.1])}
    return keys, "hazard_ratio", [0.4, 0.6, 0.75, 1.5]


def draw(rng, kind, measured):
    """Return a study's tables. Some of them break a rule, and are refused."""
    pick, sometimes = rng.choice, lambda chance=0.3: rng.random() < chance
    kinds = list(egoreport.outcomes.TYPES)
    names = {"both": ["individual", "spillover"], "members": ["spillover"]}.get(
        measured, ["individual"]
    )
    clustered, both = measured != "indexes", measured == "both"

    def measure(kind):
        keys, scale, sizes = outcome(rng, kind)
        keys |= {"type": kind, "name": pick([None, "the score", "illness within a year"])}
        keys["icc"] = pick([0, 0.02, 0.1, 0.25]) if clustered else None
        return keys, {name: pick(sizes) for name in names} | {"scale": scale}

    main, effects = measure(kind)
    design = {
        "measured": measured,
        "treated": pick(["indexes", "indexes", "members", "networks"]),
        "members": pick([1, 2, 2.5, 4] if clustered else [None, 2]),
        "allocation": pick([None, None, 2 / 3, 0.42]),
        "sides": pick([None, None, 1]),
        "alpha": pick([None, 0.025]),
        "power": pick([None, 0.9]),
        "arms": pick([None, None, None, 3, 6]),
        "networks": pick([None, None, None, 60, 300, 5000]),
    }
    tables = {"outcome": main, "effects": effects, "design": design}
    tables["report"] = {"detail": pick(["primary", "full"])}
    if clustered and sometimes():
        design |= {"members": 3, "members_sd": 1.5}
    if clustered and sometimes(0.5):
        main["icc_range"] = [main["icc"] / 2, pick([main["icc"], 0.3])]
    if both:
        design["primary"] = pick([None, "individual", "spillover", "overall", "joint"])
        design["model"] = pick(["pooled", "separate"])
        if sometimes(0.1):
            effects[pick(names)] = int(effects["scale"].endswith("ratio"))
        if sometimes(0.25):
            own, scale, sizes = outcome(rng, own_kind := pick([kind, *kinds]))
            tables["index_outcome"] = own | {"type": own_kind, "correlation": pick([None, 0.05])}
            effects |= {"individual": pick(sizes), "individual_scale": scale}
            design["model"] = None
    _add_features(rng, tables, lambda: measure(pick(kinds)))
    _add_protocol_forms(rng, tables)
    _add_words(rng, tables)
    return _without_gaps(tables)


def _add_features(rng, tables, another_outcome):
    pick, sometimes = rng.choice, lambda chance=0.3: rng.random() < chance
    kind, design, effects = tables["outcome"]["type"], tables["design"], tables["effects"]
    clustered = design["measured"] != "indexes"
    if kind == "binary":
        tables["analysis"] = {"scale": pick([None, None, "risk_ratio", "odds_ratio"])}
    if sometimes(0.5):
        tables["loss"] = {pick(["networks", "members" if clustered else "indexes"]): 0.1}
    if kind != "time_to_event" and sometimes():
        baseline = kind == "continuous" and sometimes(0.5)
        tables["visits"] = {"count": pick([1, 3]), "correlation": 0.5, "baseline": baseline}
        tables["visits"]["missed"] = pick([None, 0.2])
    elif kind == "continuous" and clustered and sometimes():
        tables["covariates"] = {"r2_between": 0.3, "r2_within": pick([0, 0.2])}
    if sometimes(0.25):
        tables["interim"] = {"looks": pick([2, [0.3, 0.7, 1]]), "spending": pick(SPENDING)}
    elif kind == "continuous" and sometimes():
        design["small_sample"] = True
    if sometimes():
        others = [another_outcome() for _ in range(pick([1, 3]))]
        tables["other_outcomes"] = [a | b | {"primary": sometimes(0.5)} for a, b in others]
    if design["arms"] and sometimes():
        design["multiplicity"] = "none"
    if sometimes(0.2):
        tables["costs"] = {"per_index": 100, "budget": pick([None, 20_000]), "currency": "USD"}
    if effects.get("spillover", effects.get("individual")) in (-1.6, -0.8, 0.4) and sometimes(0.5):
        tables["simulation"] = {"trials": 200, "size": not design["networks"] and sometimes(0.5)}


def _add_protocol_forms(rng, tables):
    """Restate some inputs as protocols do, and add the allowances that protocols make."""
    pick, sometimes = rng.choice, lambda chance=0.25: rng.random() < chance
    main, effects, design = tables["outcome"], tables["effects"], tables["design"]
    names = [name for name in ("individual", "spillover") if name in effects]
    is_ratio, is_plain = effects["scale"].endswith("ratio"), "index_outcome" not in tables
    if is_ratio and is_plain and sometimes(0.4):
        effects |= {name: round(1 - effects[name], 6) for name in names} | {"scale": "efficacy"}
    elif main["type"] == "continuous" and is_plain and sometimes():
        effects |= {name: 50 + effects[name] * main["sd"] for name in names} | {"scale": "treated"}
        main["control_mean"] = 50
    elif main["type"] == "continuous" and is_plain and sometimes():
        main |= {"sd": None, "unit": None}
    if main["type"] == "time_to_event" and sometimes(0.5):
        main |= {"control_rate": None, "control_risk": 0.3, "risk_time": 2}
    if design["measured"] == "members" and sometimes():
        main |= {"icc": None, "icc_range": None, "design_effect": 1.2}
    if sometimes():
        share = 0.7 if design["members"] else None
        tables["recruitment"] = {"members": share, "indexes": pick([0.5, 1])}
    if sometimes(0.15):
        design |= {"inflation": 1.1, "inflation_reason": "clustering by clinic"}
    if sometimes(0.2):
        tables["adherence"] = {"intervention": 0.85, "contamination": pick([None, 0.05])}
        design["model"] = None
    elif sometimes(0.3):
        none = {"treated": 50, "efficacy": 0}.get(effects["scale"], int(is_ratio))
        name = names[-1]
        effects[f"{name}_margin"] = none + (effects[name] - none) * pick([-0.5, 0.2])
        effects[name] = pick([effects[name], effects[name], none])
        design["model"] = None
    if "visits" in tables and sometimes(0.5):
        tables["visits"]["cluster_autocorrelation"] = 0.8 if main["icc"] else None
        tables["visits"]["baseline_correlation"] = 0.4 if tables["visits"]["baseline"] else None
    if design["measured"] == "members" and "interim" not in tables and sometimes():
        design["small_sample"] = True


def _add_words(rng, tables):
    pick = rng.choice
    if pick([True, True, False]):
        tables["terms"] = {"network": "family", "index": "older adult", "member": "carer"}
    texts = [None, "usual care", "Two home visits.", "Nurses will visit twice. They give advice."]
    tables["study"] = {key: pick(texts) for key in ("population", "intervention", "control")}
    tables["outcome"]["source"] = pick([None, "our pilot study", "These are guesses"])
    tables["effects"]["rationale"] = pick([None, "Less would not matter.", "expert opinion"])


def plans(seed):
    """Yield plans without end, taking each type with each choice of roles in turn."""
    rng = random.Random(seed)
    roles = ("both", "members", "both", "indexes")
    for measured, kind in itertools.cycle(itertools.product(roles, egoreport.outcomes.TYPES)):
        for _ in range(300):
            try:
                plan = full_plan(egoreport.read_study(draw(rng, kind, measured)), no_progress)
            except InputError:
                continue
            yield plan
            break
        else:
            raise AssertionError(f"Every {kind} study that measures {measured} was refused.")


def _without_gaps(value):
    if isinstance(value, dict):
        return {key: _without_gaps(each) for key, each in value.items() if each is not None}
    return [_without_gaps(each) for each in value] if isinstance(value, list) else value
