"""Cautions about inputs that are unsupported, may be mistyped or could be read two ways."""

from collections.abc import Iterator
from dataclasses import dataclass

from egoreport.outcomes import SCALES
from egoreport.planning.cautions.base import Caution
from egoreport.planning.size.outcome_plan import OutcomePlan

HUGE_EFFECT = 3
HIGH_ALPHA = 0.25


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
    """The effects are ratios, and by default the analysis is of differences."""

    scale: str


InputWarning = NoSource | NoRationale | OppositeSigns | HighAlpha | HugeEffect | ImpossibleIcc
InputNotice = TypedAsRatio


def about_inputs(outcome: OutcomePlan) -> Iterator[InputWarning]:
    """Warn of inputs that are unsupported, or may be mistyped."""
    study, inputs = outcome.study, outcome.inputs
    if not study.outcome.source:
        yield NoSource()
    if not study.effects.rationale:
        yield NoRationale()
    if inputs.has_one_outcome and inputs.individual * inputs.spillover < 0:
        yield OppositeSigns()
    if study.design.alpha > HIGH_ALPHA:
        yield HighAlpha(study.design.alpha)
    in_sds = [abs(role.standardised) for role in inputs.roles.values() if role.events is None]
    if max(in_sds, default=0) > HUGE_EFFECT:
        yield HugeEffect(max(in_sds))
    yield from (ImpossibleIcc(end.icc) for end in outcome.icc_ends if end.power is None)


def how_read(outcome: OutcomePlan) -> Iterator[InputNotice]:
    """Say how an input was read, where its writer may have meant something else."""
    for role in outcome.inputs.roles.values():
        by_default = role.ratio is None and not outcome.study.gives("analysis.scale")
        if SCALES[role.scale].is_ratio and by_default:
            yield TypedAsRatio(role.scale)
            break
