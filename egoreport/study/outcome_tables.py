"""The tables that say what is measured and what is sought. Outcome types add their keys."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import create_model

from egoreport import outcomes
from egoreport.study import conditions as when
from egoreport.study import fields, values
from egoreport.study.fields import Table, choice, flag, number, text
from egoreport.vocabulary import ICC_LIMITS, LOSS_LIMITS, MAX_MEMBERS, MAX_VISITS, VARIANCE_LIMITS

T = TypeVar("T", bound=Table)
_SPELLINGS = {"standardized": "standardised", "risk_difference": "difference"}
_ANY_EFFECT = (-1e60, 1e60)
_SCALES = tuple(outcomes.SCALES)
_HAS_VISITS = when.given("visits", "the study has one visit. Add a [visits] table, or remove it.")

Individual = Annotated[
    float,
    number(
        "individual effect",
        "The effect on indexes, against control.",
        _ANY_EFFECT,
        name="individual",
        axis=True,
        only_if=[when.indexes_measured],
    ),
]
Spillover = Annotated[
    float,
    number(
        "spillover effect",
        "The effect on members, against control.",
        _ANY_EFFECT,
        name="spillover",
        axis=True,
        only_if=[when.members_measured],
    ),
]


def _margin(effect: str, measured: when.Condition) -> Any:
    help = f"For non-inferiority, or superiority by a margin: the {effect} effect to rule out."
    return number(
        f"margin of the {effect} effect",
        help,
        _ANY_EFFECT,
        name=f"{effect}_margin",
        only_if=[measured],
    )


IndividualMargin = Annotated[float | None, _margin("individual", when.indexes_measured)]
SpilloverMargin = Annotated[float | None, _margin("spillover", when.members_measured)]
Scale = Annotated[
    str,
    choice(
        _SCALES,
        "scale of the effects",
        "The form in which you write the effects. It does not choose the analysis.",
        _SPELLINGS,
        name="scale",
    ),
]
AnalysisScale = Annotated[
    str | None,
    choice(
        outcomes.ANALYSES,
        "scale of the analysis",
        "What the analysis of a binary outcome estimates. It is a risk difference by default.",
        _SPELLINGS,
        name="analysis_scale",
        only_if=[when.choice_of_analysis],
    ),
]


def _with_type_keys(table: type[T]) -> type[T]:
    added: dict[str, Any] = {
        name: (Annotated[Any, fields.declared(key)], key.default)
        for name, key in outcomes.KEYS.items()
    }
    return create_model(table.__name__, __base__=table, __doc__=table.__doc__, **added)


@_with_type_keys
class Measure(Table):
    """What is measured on one role."""

    type: Annotated[
        str,
        choice(
            tuple(outcomes.TYPES),
            "type of outcome",
            "What kind of value is recorded.",
            name="outcome",
        ),
    ] = outcomes.DEFAULT
    name: Annotated[str | None, text("outcome's name", 'It completes "The outcome is …".')] = None
    unit: Annotated[
        str | None, text("outcome's unit", "The unit of the outcome, such as points or kg.")
    ] = None
    source: Annotated[
        str | None, text("source of the outcome's figures", "Where these figures come from.")
    ] = None

    def type_keys(self) -> dict[str, Any]:
        """Return the keys given that belong to a type of outcome."""
        return {name: value for name, value in self.given().items() if name in outcomes.KEYS}


class Outcome(Measure):
    """What is measured, and how much it varies."""

    icc: Annotated[
        float,
        number(
            "ICC",
            "The correlation of two people's outcomes in one network.",
            ICC_LIMITS,
            name="icc",
            axis=True,
            only_if=[when.clustered],
        ),
    ] = 0.0
    design_effect: Annotated[
        float | None,
        number(
            "design effect",
            "In place of the ICC: the factor by which clustering raises the size, before losses.",
            (1, MAX_MEMBERS),
            name="design_effect",
            axis=True,
            only_if=[when.only_members_measured],
        ),
    ] = None
    icc_range: Annotated[
        tuple[float, float] | None,
        fields.key(
            "ICC's range",
            "The plausible range of the ICC, [low, high]. The power is given at both ends.",
            values.icc_range,
            {"only_if": [when.clustered]},
            **fields.pair(ICC_LIMITS),
        ),
    ] = None
    index_variance: Annotated[
        float | None,
        number(
            "indexes' variance",
            "The variance of the indexes' outcome, if it differs from that of the members.",
            VARIANCE_LIMITS,
            name="index_variance",
            only_if=[
                when.both_measured,
                when.type_that(lambda kind: not kind.variance_follows_mean),
                when.absent(
                    "index_outcome",
                    "[index_outcome] describes the indexes. Give their variance there instead.",
                ),
                when.separate_model,
            ],
        ),
    ] = None


class IndexOutcome(Measure):
    """What differs for indexes: their own risk, rate or variance, or another outcome altogether."""

    only_if = (when.both_measured,)

    correlation: Annotated[
        float | None,
        number(
            "index's correlation with a member",
            "The correlation of an index's outcome with a member's. It is the ICC by default.",
            (-0.99, 0.99),
            name="index_correlation",
            guess=True,
        ),
    ] = None


class OtherOutcome(Outcome):
    """A further outcome. It shares the design, the recruitment, the losses and the adherence."""

    individual: Individual = 0.0
    spillover: Spillover = 0.0
    individual_margin: IndividualMargin = None
    spillover_margin: SpilloverMargin = None
    scale: Scale = "difference"
    analysis_scale: AnalysisScale = None
    primary: Annotated[
        bool,
        flag(
            "standing as primary",
            "Whether this outcome is primary too. It then shares alpha, and can set the size.",
        ),
    ] = False


class Effects(Table):
    """The effects to detect."""

    individual: Individual = 0.0
    spillover: Spillover = 0.0
    individual_margin: IndividualMargin = None
    spillover_margin: SpilloverMargin = None
    scale: Scale = "difference"
    individual_scale: Annotated[
        str,
        choice(
            _SCALES,
            "scale of the individual effect",
            "The form in which you write the effect on indexes, if it has its own.",
            _SPELLINGS,
            only_if=[when.both_measured],
        ),
    ] = "difference"
    rationale: Annotated[
        str | None, text("rationale", "Why effects of this size matter, or are plausible.")
    ] = None
    basis: Annotated[
        Literal["important", "realistic", "both"] | None,
        choice(
            ("important", "realistic", "both"),
            "basis of the effects",
            "Whether the effects were chosen as important, as realistic on the evidence, or both.",
        ),
    ] = None


class Estimand(Table):
    """What the analysis estimates."""

    scale: AnalysisScale = None


class Visits(Table):
    """Several follow-up visits, and a baseline."""

    only_if = (when.types_allow("visits"),)

    count: Annotated[
        int,
        fields.whole(
            1,
            MAX_VISITS,
            "number of visits",
            "The number of follow-up visits. A baseline visit is not counted.",
            name="visits",
            axis=[_HAS_VISITS],
            idle=1,
        ),
    ] = 1
    correlation: Annotated[
        float | None,
        number(
            "correlation between visits",
            "The average correlation between two follow-up visits of the same person.",
            (0, 0.999),
            name="visit_correlation",
            listed=True,
            axis=[_HAS_VISITS],
        ),
    ] = None
    missed: Annotated[
        float,
        number(
            "share of visits missed",
            "The chance of missing each visit.",
            LOSS_LIMITS,
            name="missed_visits",
            listed=True,
            is_share=True,
            idle=0,
        ),
    ] = 0.0
    baseline: Annotated[
        bool,
        flag(
            "adjustment for a baseline",
            "Whether the analysis adjusts for a baseline value.",
            name="baseline",
            idle=0,
            only_if=[when.types_allow("baseline")],
        ),
    ] = False
    baseline_correlation: Annotated[
        float | None,
        number(
            "correlation with the baseline",
            "The correlation of a follow-up visit with the baseline. By default it is the same as "
            "that between two follow-up visits.",
            (0, 0.999),
            name="baseline_correlation",
            listed=True,
            guess=True,
            only_if=[when.has_baseline],
        ),
    ] = None
    cluster_autocorrelation: Annotated[
        float,
        number(
            "cluster autocorrelation",
            "How much of the ICC remains when two people are measured at different visits. "
            "At 1, what a network shares never fades.",
            (0, 1),
            name="cluster_autocorrelation",
            listed=True,
            guess=True,
            idle=1,
            only_if=[when.clustered, when.measured_twice],
        ),
    ] = 1.0
    source: Annotated[
        str | None, text("source of the visits' figures", "Where these figures come from.")
    ] = None


def _explained(name: str, title: str, help: str) -> Any:
    return number(
        title,
        help,
        (0, 0.99),
        name=name,
        guess=True,
        is_share=True,
        idle=0,
        only_if=[when.types_allow("covariates"), when.no_baseline],
    )


class Covariates(Table):
    """The variance that baseline covariates explain."""

    r2_between: Annotated[
        float,
        _explained(
            "r2_between",
            "R² between networks",
            "The share of the variance between networks that the covariates explain.",
        ),
    ] = 0.0
    r2_within: Annotated[
        float,
        _explained(
            "r2_within",
            "R² within networks",
            "The share of the variance within networks that the covariates explain.",
        ),
    ] = 0.0
    source: Annotated[
        str | None, text("source of the covariates' figures", "Where these figures come from.")
    ] = None
