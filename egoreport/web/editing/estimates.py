"""Taking a pilot's estimates into a study: which go together, and what the study then cites."""

import re
from collections.abc import Collection, Mapping

from egoreport import outcomes
from egoreport.study.nouns import capital
from egoreport.study.schema import Study
from egoreport.web.editing import meanings, options

# Estimates as they would be typed, by key.
Found = Mapping[str, str]
_SOURCE = "outcome.source"
_CITED_AS = {"outcome": "the outcome's figures", "icc": "the ICC"}
# The trial's follow-up is the investigator's to choose, whatever the pilot's was.
_FIGURES = ("type", *(name for name in outcomes.KEYS if name != "follow_up"))


def parts(study: Study, found: Found) -> dict[str, dict[str, str]]:
    """Return the estimates in the parts that can be taken separately."""

    def under(table: str, *names: str) -> dict[str, str]:
        return {key: found[key] for name in names if (key := f"{table}.{name}") in found}

    outcome, own = under("outcome", *_FIGURES), under("index_outcome", *_FIGURES)
    if study.roles == ("index",):  # [outcome] then describes the indexes.
        outcome |= {key.removeprefix("index_"): typed for key, typed in own.items()}
    if len(study.roles) == 2 and not study.gives("design.model"):
        own["design.model"] = "separate"  # The estimates allow for indexes that differ.
    every = {
        "outcome": outcome | (own if len(study.roles) == 2 else {}),
        "icc": under("outcome", "icc", "icc_range") if "member" in study.roles else {},
        "sizes": under("design", "members", "member_counts") if "member" in study.roles else {},
        "visits": under("visits", "correlation") if study.gives("visits") else {},
    }
    return {name: estimates for name, estimates in every.items() if estimates}


def edit(
    study: Study, found: Found, taken: Collection[str], borrowed: Collection[str] = ()
) -> dict[str, str | None]:
    """Return the edit that takes these parts. A source that is ``borrowed`` is never kept."""
    offered = parts(study, found)
    chosen = {name: estimates for name, estimates in offered.items() if name in taken}
    typed: dict[str, str | None] = {}
    for estimates in chosen.values():
        typed |= estimates
    if "outcome" in chosen:
        # The pilot's figures replace all of the study's, in whichever form those were given.
        stale = (f"outcome.{name}" for name in _FIGURES if not name.startswith("dropout"))
        typed = {k: None for k in stale if study.gives(k) and k != "outcome.control_mean"} | typed
        unit = typed.get("outcome.time_unit")
        if unit and not (meanings.days_in(unit) and study.gives("outcome.time_unit")):
            typed["outcome.follow_up"] = ""  # It cannot be converted to the pilot's unit.
    for key in list(typed):
        typed = dict.fromkeys(filter(study.gives, options.alternatives(study, key))) | typed
    cited = [name for name in _CITED_AS if name in chosen]
    if cited:
        whole = all(name in chosen for name in _CITED_AS if name in offered)
        earlier = "" if whole or _SOURCE in borrowed else study.outcome.source or ""
        typed[_SOURCE] = found[_SOURCE] if whole else _beside(earlier, cited[0], found[_SOURCE])
    if "sizes" in chosen and "design.source" in found:
        # Its own words call it "the same" pilot, which needs the outcome's source before it.
        alone = f"The pilot data in: {found[_SOURCE]}"
        typed["design.source"] = found["design.source"] if cited else alone
    if "visits" in chosen:
        typed["visits.source"] = found[_SOURCE]
    return typed


def _beside(earlier: str, part: str, source: str) -> str:
    """Return the study's source, with a sentence for the one part that is from the pilot."""
    lead = f"{capital(_CITED_AS[part])}: "
    earlier = re.sub(re.escape(lead) + r".*?\)\.", "", earlier).strip().removesuffix(".")
    if earlier:
        return f"{earlier}. {lead}{source}."
    return f"{lead}{source}. The source of the other figures is not stated."
