"""A pilot as JSON. It depends on the data alone, not on how the file was saved."""

from dataclasses import asdict

from egoreport.pilot.account import Group
from egoreport.pilot.estimate import Effects, Fit, Pilot
from egoreport.present.pilots import remarks
from egoreport.present.records import Record, rounded
from egoreport.vocabulary import FORMAT_VERSION


def pilot_record(pilot: Pilot) -> Record:
    """Return what ``pilot --json`` prints."""
    account, kind, bars = pilot.account, pilot.kind, pilot.account.values
    record: Record = {
        "format": FORMAT_VERSION,
        "type": kind.name,
        "networks": pilot.networks,
        "participants": pilot.participants,
        "dropped_rows": sum(account.dropped.values()),
        "used_rows": account.used,
        **_components(pilot, pilot.fit),
        "member_counts": account.member_counts,
        "risks": pilot.levels if kind.level_key == "control_risk" else None,
        "rates": pilot.levels if kind.level_key == "control_rate" else None,
        **{key: pilot.fit.inputs.get(key) for key in ("control_rate", "follow_up")},
        "visits": pilot.visits,
        "scale": kind.scale if kind.scale == "difference" else f"log_{kind.scale}",
        **_effects(pilot.effects),
    }
    if pilot.by_role:
        effects = pilot.separate or dict.fromkeys(("individual", "spillover"))
        record["separate"] = _components(pilot, pilot.by_role) | _effects(effects)
    if pilot.request.has_roles:
        record |= _effects({"index_gap": pilot.index_gap})
    return rounded(
        record
        | {
            "groups": [_group(pilot, group) for group in account.groups],
            "outcome_range": account.outcome_range,
            "histogram": [{"low": bar.low, "high": bar.high, "rows": bar.rows} for bar in bars],
            "assumed": remarks.assumptions(pilot),
            "warnings": remarks.warnings(pilot),
            "notices": remarks.notices(pilot),
        }
    )


def _components(pilot: Pilot, fit: Fit) -> Record:
    record = asdict(fit.components) | {"dispersion": fit.inputs.get("dispersion")}
    return record if pilot.kind.has_variance else record | {"variance": None}


def _group(pilot: Pilot, group: Group) -> Record:
    has_events = bool(pilot.kind.level_key)
    return {
        "role": group.role,
        "arm": group.arm,
        "people": group.people,
        "used_rows": group.used,
        "dropped_rows": sum(group.dropped.values()),
        "reasons": [{"reason": why, "rows": rows} for why, rows in group.dropped.items()],
        "events": round(group.total) if has_events else None,
        "time": group.time if pilot.account.time_range else None,
        "mean": group.total / group.used if group.used and not has_events else None,
    }


def _effects(effects: Effects) -> Record:
    return {name: effect and asdict(effect) for name, effect in effects.items()}
