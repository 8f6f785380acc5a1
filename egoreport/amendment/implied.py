"""The values that are in force for keys that a study leaves out."""

from typing import Any

from egoreport.outcomes import Key
from egoreport.planning.inputs.described import describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.study.others import other_studies
from egoreport.study.schema import Study


def implied_values(study: Study) -> dict[str, Any]:
    """Return each value that follows from other keys, by the file's name for its key."""
    values = _of_design(study) | _of_outcome(study)
    for other in other_studies(study):
        own = _of_outcome(other.study)
        values |= {other.keys[key]: value for key, value in own.items() if key in other.keys}
    stated = {key for key in values if study.gives(key)}
    stated -= set() if study.design.members_sd else {"design.members_sd"}  # 0 is its default.
    return {key: value for key, value in values.items() if key not in stated}


def _of_design(study: Study) -> dict[str, Any]:
    sizes, visits = describe(study, scenario_of(study)).sizes, study.visits
    values: dict[str, Any] = {
        "design.inflation": study.design.inflation,
        "adherence.intervention": study.adherence.intervention,
        "adherence.contamination": study.adherence.contamination,
    }
    if sizes.mean:
        values |= {"design.members": sizes.mean, "design.members_sd": sizes.sd}
        values["design.members_max"] = sizes.largest
    if visits.baseline:
        values["visits.baseline_correlation"] = visits.correlation
    return values


def _of_outcome(study: Study) -> dict[str, Any]:
    inputs = describe(study, scenario_of(study))
    values = {"outcome.icc": inputs.icc, "analysis.scale": study.analysis_of(study.roles[-1])}
    values |= {f"outcome.{key.name}": _default(key) for key in study.type_of("member").keys}
    if len(study.roles) > 1:
        defaults = {key.name: _default(key) for key in study.type_of("index").keys}
        own = defaults | study.figures_of("index") | {"correlation": inputs.index_correlation}
        values |= {f"index_outcome.{name}": value for name, value in own.items()}
        values["outcome.index_variance"] = inputs.roles["index"].values.get("variance")
    return values


def _default(key: Key) -> Any:
    return key.idle if key.default is None else key.default
