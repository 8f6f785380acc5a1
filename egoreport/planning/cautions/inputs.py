"""Cautions about inputs that are unsupported, may be mistyped or could be read two ways."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from egoreport.outcomes import SCALES
from egoreport.planning.cautions.base import Caution
from egoreport.planning.inputs.described import RoleInputs
from egoreport.planning.inputs.other_forms import HUGE_RATIO
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.study.schema import Study
from egoreport.study.values import any_number
from egoreport.vocabulary import EFFECT_ON, Role

HUGE_EFFECT = 3
HIGH_ALPHA = 0.25
HUGE_INFLATION = 5
MOST_USUAL_LOSS = 0.6
LEAST_USUAL_POWER = 0.5


class NoSource(Caution):
    """The outcome's figures have no source."""


class NoRationale(Caution):
    """The effects have no rationale."""


class OppositeSigns(Caution):
    """One outcome rises for one role and falls for the other."""


@dataclass(frozen=True)
class HighAlpha(Caution):
    """Alpha is so high that it may be mistyped."""

    alpha: float


@dataclass(frozen=True)
class HugeEffect(Caution):
    """An effect is so many SDs that its unit may be wrong."""

    sds: float


@dataclass(frozen=True)
class ImpossibleIcc(Caution):
    """An end of the ICC's range cannot hold beside the other inputs."""

    icc: float


@dataclass(frozen=True)
class TypedAsRatio(Caution):
    """The effects are ratios or efficacies, and by default the analysis is of differences."""

    scale: str


@dataclass(frozen=True)
class RiseByDefault(Caution):
    """An effect with no scale is read as a rise in a risk, though it could be a risk or a ratio."""

    key: str
    control: float
    written: float


@dataclass(frozen=True)
class HugeRatio(Caution):
    """A ratio is so large that it may be a percentage."""

    key: str
    written: float
    scale: str


@dataclass(frozen=True)
class Untimed(Caution):
    """A risk or a dropout with no time is read as over one unit, and follow-up is another time.

    ``over_follow_up`` is the share that it then comes to by ``follow_up``, the mean.
    """

    key: str
    time_key: str
    share: float
    time_unit: str
    follow_up: float
    over_follow_up: float


@dataclass(frozen=True)
class LooksInProportion(Caution):
    """Looks that end above 1 are read as shares of the last."""

    last: float


class MeasuredOnce(Caution):
    """A correlation between visits is given, and there is one visit and no baseline."""


@dataclass(frozen=True)
class Inverted(Caution):
    """A figure is possible, but its opposite or its percentage is far more usual."""

    key: str
    written: float
    usual: float
    form: Literal["loss", "power", "inflation", "efficacy"]


InputWarning = NoSource | NoRationale | OppositeSigns | HighAlpha | HugeEffect | ImpossibleIcc
InputNotice = (
    TypedAsRatio | RiseByDefault | HugeRatio | Untimed | LooksInProportion | MeasuredOnce | Inverted
)


def about_inputs(outcome: OutcomePlan) -> Iterator[InputWarning]:
    """Warn of inputs that are unsupported, or may be mistyped."""
    study, inputs = outcome.study, outcome.inputs
    if not study.outcome.source:
        yield NoSource()
    if not study.effects.rationale:
        yield NoRationale()
    # Beside a margin, what is hoped for is the side of it on which the planned effect lies.
    hopes = [own.margin.direction if own.margin else own.effect for own in inputs.roles.values()]
    if inputs.has_one_outcome and min(hopes) < 0 < max(hopes):
        yield OppositeSigns()
    if study.design.alpha > HIGH_ALPHA:
        yield HighAlpha(study.design.alpha)
    in_sds = [abs(role.standardised) for role in inputs.roles.values() if role.events is None]
    if max(in_sds, default=0) > HUGE_EFFECT:
        yield HugeEffect(max(in_sds))
    yield from (ImpossibleIcc(end.icc) for end in outcome.icc_ends if end.power is None)


def how_read(outcome: OutcomePlan) -> Iterator[InputNotice]:
    """Say how an input was read, where its writer may have meant something else."""
    study = outcome.study
    for role in outcome.inputs.roles.values():
        by_default = role.ratio is None and not study.gives("analysis.scale")
        if (SCALES[role.scale].is_ratio or role.scale == "efficacy") and by_default:
            yield TypedAsRatio(role.scale)
            break
    yield from how_figures_read(outcome, {})
    for name, share in study.loss.given().items():
        if name != "source" and share > MOST_USUAL_LOSS:
            yield Inverted(f"loss.{name}", share, 1 - share, "loss")
    if study.design.power < LEAST_USUAL_POWER:
        yield Inverted("design.power", study.design.power, 1 - study.design.power, "power")
    if (inflation := study.design.inflation) >= HUGE_INFLATION:
        yield Inverted("design.inflation", inflation, 1 + inflation / 100, "inflation")
    repeated = study.visits.count > 1 or study.visits.baseline or study.gives("sensitivity.visits")
    if study.gives("visits.correlation") and not repeated:
        yield MeasuredOnce()
    looks = study.source.values.get("interim.looks")
    if isinstance(looks, list) and (last := any_number(looks[-1])) > 1:
        yield LooksInProportion(last)


def how_figures_read(outcome: OutcomePlan, in_file: Mapping[str, str]) -> Iterator[InputNotice]:
    """Do the same for one outcome's figures. ``in_file`` renames another outcome's keys."""
    study, found = outcome.study, dict[str, InputNotice]()
    for role, own in outcome.inputs.roles.items():
        key = f"effects.{EFFECT_ON[role]}"
        key = in_file.get(key, key)
        has_scale = study.gives("effects.scale") or (
            role == "index" and study.gives("effects.individual_scale")
        )
        if own.is_share and own.written > 0 and not (has_scale or own.margin):
            found.setdefault("rise", RiseByDefault(key, own.control, own.written))
        if SCALES[own.scale].is_ratio and HUGE_RATIO <= own.written < 100:
            found[key] = HugeRatio(key, own.written, own.scale)
        if own.scale == "efficacy" and -1 < own.written < 0 and not own.margin:
            found[key] = Inverted(key, own.written, -own.written, "efficacy")
        found |= {each.key: each for each in _untimed(study, role, own, in_file)}
    yield from found.values()


def _untimed(
    study: Study, role: Role, own: RoleInputs, in_file: Mapping[str, str]
) -> Iterator[Untimed]:
    if study.type_of(role).information != "events":
        return
    shortest, longest = own.values["follow_up"], own.values["follow_up_max"]
    mean, typed = (shortest + longest) / 2, study.figures_of(role)
    for name, time in (("control_risk", "risk_time"), ("dropout", "dropout_time")):
        if typed.get(name) and time not in typed and (shortest, longest) != (1, 1):
            is_own = role == "index" and study.gives(f"index_outcome.{name}")
            key = f"{'index_outcome' if is_own else 'outcome'}.{name}"
            share = typed[name]
            total = 1 - (1 - share) ** mean
            yield Untimed(in_file.get(key, key), time, share, own.time_unit, mean, total)
