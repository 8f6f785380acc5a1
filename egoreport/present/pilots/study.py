"""A study file that holds a pilot's estimates, and no row or id of its data."""

import json
import math
from collections.abc import Iterator

from egoreport.pilot.estimate import Effects, Pilot
from egoreport.present import numbers as n
from egoreport.present.pilots.remarks import shown
from egoreport.text import shorten
from egoreport.vocabulary import FORMAT_VERSION

_COMMENTS = {
    "variance": "total: between plus within networks",
    "control_rate": "events in one unit of time",
    "dispersion": "k, where the variance is mean + k × mean²",
    "follow_up": "the pilot's: replace it with the trial's",
}
_ONLY_EFFECT = {"members": ("spillover",), "indexes": ("individual",)}


def pilot_study(pilot: Pilot, *, alike: bool = False) -> str:
    """Return the study file. An effect that the pilot cannot give is left to be filled in.

    With ``alike``, both roles get the members' outcome and the smaller of the two effects.
    """
    tables = {
        "study": ['# title = "The trial\'s title"'],
        "outcome": _outcome(pilot),
        "index_outcome": () if alike else _index_outcome(pilot),
        "effects": _effects(pilot, alike),
        "design": _design(pilot),
        "visits": _visits(pilot),
    }
    parts = [
        "# Written by `egoreport pilot`. It holds summaries only: no row or id of the data.\n"
        f"format = {FORMAT_VERSION}"
    ]
    parts += [f"[{name}]\n{text}" for name, lines in tables.items() if (text := "\n".join(lines))]
    return "\n\n".join(parts) + "\n"


def planned_effects(pilot: Pilot) -> Effects:
    """Return the estimates that go into the file: the pooled ones, unless those are biased."""
    names = _ONLY_EFFECT.get(pilot.account.only_measured or "", ("individual", "spillover"))
    found = pilot.separate if pilot.has_clear_gap else pilot.effects
    return {name: found.get(name) for name in names}


def _outcome(pilot: Pilot) -> Iterator[str]:
    request, kind, fit = pilot.request, pilot.kind, pilot.by_role or pilot.fit
    found, names = fit.components, dict(request.columns)
    name = names.get(request.outcome_option) or request.index_outcome or request.member_outcomes[0]
    name = "event" if request.censored else name
    yield f"name = {json.dumps(shorten(name, 200), ensure_ascii=False)}"
    yield f'type = "{kind.name}"'
    inputs = dict(fit.inputs)
    if kind.level_key and pilot.has_clear_gap:
        inputs[kind.level_key] = pilot.untreated["member"]
    yield from (_input(key, value) for key, value in inputs.items())
    if "follow_up" in inputs:
        yield f'time_unit = "{pilot.account.time_unit}"  # that of the pilot\'s times'
    if found.icc is not None and found.icc_interval:
        low, high = found.icc_interval
        advice = "  # Do not plan on 0: choose a value inside the range below." * (found.icc == 0)
        ends = math.floor(low * 1e6) / 1e6, min(math.ceil(high * 1e6) / 1e6, 0.999999)
        yield f"icc = {round(found.icc, 6):.6g}{advice}"
        yield f"icc_range = [{ends[0]:.6g}, {ends[1]:.6g}]  # the 95% profile interval"
    if sha256 := pilot.account.sha256:  # The source goes into the statement, so it is kept short.
        yield f"# The data file's SHA-256 is {sha256}"
    yield (
        f'source = "{kind.method} from pilot data on {n.count(pilot.participants)} people in '
        f"{n.count(pilot.networks)} networks"
        + (f' (data file SHA-256 {sha256[:8]}…)"' if sha256 else '"')
    )


def _index_outcome(pilot: Pilot) -> Iterator[str]:
    if pilot.kind.level_key and pilot.has_clear_gap:
        yield "# Untreated indexes clearly differed from untreated members, who are in [outcome]."
        yield _input(pilot.kind.level_key, pilot.untreated["index"])


def _input(key: str, value: float) -> str:
    if key == "control_risk":
        value = min(max(value, 1e-3), 1 - 1e-3)
    return f"{key} = {value:.6g}" + (f"  # {_COMMENTS[key]}" if key in _COMMENTS else "")


def _effects(pilot: Pilot, alike: bool) -> Iterator[str]:
    effects, scale = planned_effects(pilot), pilot.kind.scale
    yield f'scale = "{scale}"'
    if not all(effects.values()):
        sign = "minus" if scale == "difference" else "over"
        cause = "too few events" if pilot.request.arm else "no arms"
        yield f"# The data had {cause}. Fill in each effect (intervention {sign} control) and"
        yield "# remove the # before it; the file does not build until you do."
    else:
        model = " under the separate model" * pilot.has_clear_gap
        what = "The smaller of the pilot's estimates" if alike else f"The pilot's estimates{model}"
        yield f"# {what}.\n# Write instead the smallest effects that would matter."
    smaller = min(filter(None, effects.values()), key=lambda e: abs(e.estimate), default=None)
    for name, effect in effects.items():
        if effect is None or smaller is None:
            yield f"# {name} ="
            continue
        own, low, high = shown(pilot, effect)
        value = shown(pilot, smaller)[0] if alike else own
        estimated = f"estimated as {own:.3g}, " * alike
        yield f"{name} = {value:.6g}  # {estimated}95% interval {low:.3g} to {high:.3g}"
    yield '# rationale = "Why effects of this size matter, or are plausible"'


def _design(pilot: Pilot) -> Iterator[str]:
    sizes, only_measured = pilot.account.member_counts, pilot.account.only_measured
    yield 'model = "separate"  # holds even if indexes differ from their members'
    if only_measured:
        yield f'measured = "{only_measured}"'
    yield '# treated = "indexes"  # or members, networks: who gets the intervention'
    if any(sizes):
        if only_measured == "indexes":
            mean = sum(size * count for size, count in sizes.items()) / sum(sizes.values())
            yield f"members = {max(mean, 0.01):.4g}  # the mean: they are enrolled, not measured"
        else:
            counts = ", ".join(f"{size} = {count}" for size, count in sizes.items())
            yield f"member_counts = {{ {counts} }}  # members = networks, with an outcome or not"
        yield 'source = "Network sizes in the same pilot data"'
    if not only_measured:
        yield 'primary = "conjunctive"  # or individual, spillover, overall, joint'
    yield "power = 0.80"


def _visits(pilot: Pilot) -> Iterator[str]:
    if (correlation := (pilot.by_role or pilot.fit).components.visit_correlation) is not None:
        yield f"count = {pilot.visits}  # the pilot's: replace it with the trial's follow-up visits"
        yield f"correlation = {round(correlation, 6):.6g}"
