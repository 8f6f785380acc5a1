"""Estimate a study's inputs from a pilot's data."""

from dataclasses import dataclass

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.account import Account
from egoreport.pilot.doubts.outcomes import is_like_a_count, is_nearly_binary
from egoreport.pilot.models.outcome_types import OutcomeType
from egoreport.pilot.models.sample import Effect, Sample, VarianceComponents
from egoreport.pilot.reading import read_data
from egoreport.pilot.request import Request, flag
from egoreport.pilot.source import Source
from egoreport.statistics.arrays import Mask

Effects = dict[str, Effect | None]

_EFFECTS = {"treated_index": "individual", "exposed_member": "spillover"}


@dataclass(frozen=True)
class Fit:
    """What one model gives: the variance components, and the inputs by their study file keys."""

    components: VarianceComponents
    inputs: dict[str, float]


@dataclass(frozen=True)
class Pilot:
    """Summaries only: no row and no id. People and networks are those with an outcome.

    ``by_role`` is the fit with a mean for each role in each arm, if both roles are measured.
    ``fit`` is the one that is shown: the pooled model's, unless the gap between the roles is clear.
    ``levels`` has each group's mean, risk or rate, and ``untreated`` that of each role's controls.
    An effect that the data cannot give is None. ``separate`` needs arms and both roles.
    """

    request: Request
    kind: OutcomeType
    account: Account
    networks: int
    participants: int
    visits: int
    fit: Fit
    by_role: Fit | None
    levels: dict[str, float]
    untreated: dict[str, float]
    effects: Effects
    separate: Effects
    index_gap: Effect | None
    nearly_binary: bool
    like_a_count: bool

    @property
    def has_clear_gap(self) -> bool:
        """Whether untreated indexes clearly differ from untreated members."""
        return self.index_gap is not None and self.index_gap.is_clear


def estimate(source: Source, request: Request) -> Pilot:
    """Read and fit a pilot, or refuse it."""
    data = read_data(source, request)
    kind, sample, account = data.kind, data.sample, data.account
    groups = _groups(sample, bool(request.arm), account.only_measured)
    _check_sample(sample, groups, request, account)
    treated = {_EFFECTS[name]: rows for name, rows in groups.items() if name in _EFFECTS}
    columns, control = list(treated.values()), ~sample.treated
    roles = {"index": sample.is_index, "member": ~sample.is_index}
    untreated = {role: rows & control for role, rows in roles.items() if (rows & control).any()}
    variance = float(sample.outcome.var())

    def fitted(columns: list[Mask]) -> Fit:
        return Fit(*kind.inputs(sample, columns, control, request.length_of_follow_up))

    gap = by_role = None
    if len(untreated) == 2:
        gap = kind.effects(sample, [sample.is_index, *columns])[0]
        by_role = fitted([sample.is_index, *columns])
    # The pooled model would count a gap between the roles as variance within networks.
    fit = by_role if by_role and gap and gap.is_clear else fitted(columns)
    if fault := _fault(fit, variance):
        raise InputError(f"{account.name}: {fault}")
    if len(columns) == 2 or by_role:  # A pilot may be too small to give each role its own mean.
        by_role = fit if by_role is None or _fault(by_role, variance) else by_role
    unchosen = request.type is None and not kind.level_key
    return Pilot(
        request=request,
        kind=kind,
        account=account,
        networks=sample.networks,
        participants=sample.people,
        visits=np.unique(sample.visit).size,
        fit=fit,
        by_role=by_role,
        levels={name: kind.level(sample.only(rows)) for name, rows in groups.items()},
        untreated={role: kind.level(sample.only(rows)) for role, rows in untreated.items()},
        effects=dict(zip(treated, kind.effects(sample, columns) if columns else (), strict=True)),
        separate=_separate(kind, sample) if len(columns) == 2 else {},
        index_gap=gap,
        nearly_binary=unchosen and is_nearly_binary(sample.outcome),
        like_a_count=unchosen and is_like_a_count(sample.outcome),
    )


def _groups(sample: Sample, has_arms: bool, only_measured: str | None) -> dict[str, Mask]:
    if not has_arms:
        return {"everyone": np.ones(sample.network.size, dtype=bool)}
    groups = {"control": ~sample.treated}
    if only_measured != "members":
        groups["treated_index"] = sample.treated & sample.is_index
    if only_measured != "indexes":
        groups["exposed_member"] = sample.treated & ~sample.is_index
    return groups


def _separate(kind: OutcomeType, sample: Sample) -> Effects:
    """Return the effects when each role is compared only with the same role's controls."""
    roles = {"individual": sample.only(sample.is_index), "spillover": sample.only(~sample.is_index)}
    return {
        name: None if part.treated.all() else kind.effects(part, [part.treated])[0]
        for name, part in roles.items()
    }


def _check_sample(
    sample: Sample, groups: dict[str, Mask], request: Request, account: Account
) -> None:
    option, timed = flag(request.outcome_option), request.is_time_to_event
    empty = next((group.replace("_", " ") for group, rows in groups.items() if not rows.any()), "")
    varied = sample.outcome.size and np.ptp(sample.time if timed else sample.outcome) > 1e-45
    faults = {
        f"no row has an outcome, so nothing can be estimated. Check {option}.": (
            not sample.outcome.size
        ),
        "the outcome is the same for everyone, so the variance and the ICC cannot be estimated. "
        f"Check {option}. If a blank means no event, fill in 0.": not varied
        and not (timed and np.unique(sample.outcome).size > 1),
        "every network has one person with an outcome, so the ICC cannot be estimated. Check that "
        "--network names the network's id, not the person's. If only indexes were measured, add "
        "--measured indexes.": sample.people == sample.networks
        and account.only_measured != "indexes",
        "too few networks have an outcome for the ICC to be estimated. It takes at least 2, or 3 "
        "with arms. Check --network.": sample.networks < (3 if request.arm else 2),
        f"nobody in the {empty} group has an outcome, so the effects cannot be estimated. Check "
        "--role and --arm, or say with --measured whose outcome was sought.": empty,
    }
    for message, found in faults.items():
        if found:
            raise InputError(f"{account.name}: {message}")


def _fault(fit: Fit, variance: float) -> str:
    """Return why a fit cannot be used, if it cannot. ``variance`` is the outcome's own."""
    found = fit.components
    if not 1e-100 < fit.inputs.get("control_rate", 1) < 1e100:
        return (
            "the controls have no events, or no follow-up, so their rate cannot be estimated. "
            "Check the columns, or leave out --arm."
        )
    if not found.variance > 1e-12 * variance or (found.icc or 0) > 0.999999:
        return (
            "the outcome does not vary within networks beyond what the model explains, so the "
            "variance and the ICC cannot be estimated. Check the outcome's column."
        )
    if (found.visit_correlation or 0) > 0.999999:
        return (
            "each person's outcome is the same at every visit, so it seems to have been measured "
            "once. Keep the rows of one visit, and leave out --person and --visit."
        )
    return ""
