"""The field's words for each kind of figure, and where a study file takes it.

A name such as ``vaccine_efficacy`` or ``household_attrition`` resembles no key in its spelling.
So it is read as words: some say what kind of figure it is, and some whom it is about.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

Whom = Literal["index", "member", "network"]

# Each pattern matches the start of a word, and a trailing _ stands for the word's end.
_PEOPLE: dict[Whom, str] = {
    "index": "index|indices|ego_|egos|seed|direct|individual|patient|case|actor|leader|tau_",
    "member": "member|contact|partner|alter_|alters|spill|indirect|friend|peer|spouse|child|"
    "sibling|car(er|egiver)|secondary|delta_",
    "network": "network|cluster|household|hh_|famil|couple|dyad|pair|ring|village|egonet",
}
_ANYONE = "|".join(_PEOPLE.values())
_TREATED = "treat|interven|experiment|active|vaccin|exposed|trt_|tx_"
_CONTROL = "control|placebo|baseline|background|usual|untreated|unvaccinated|comparator|ctrl"
_RISK = "risk|prop|prob|prevalen|attack|sar_|percent|uptake|cumulative|p[012ct]?_"
_RATE = "rate|inciden|hazard|lambda"
_LOSS = "los[st]|attri|drop|ltfu|withdr|missing|censor|non_?resp|exclu|inelig"
_CORRELATION = "cor+(el|_)|rho_|r_"
_SPREAD = "sd_|std|stdev|sigma|deviation"
_TIME = "time|period|duration|length|horizon|window|days?_|weeks?_|months?_|years?_"
_HOW_MANY = "n_|no_|num|count|total|size"
_K_AS_ICC = "A between-cluster coefficient of variation k is an ICC of k² × risk / (1 − risk)."


class Kind(NamedTuple):
    """A kind of figure. A name is of this kind if it has a word from each of ``words``.

    ``key`` is where the figure goes, if anywhere, and ``how`` says in what form. In both,
    ``{effect}`` and ``{people}`` follow whom the name is about, and ``{value}`` and ``{share}``
    are the figure that was typed. ``types`` limits the kind to some types of outcome.
    """

    words: tuple[str, ...]
    key: str | None
    how: str = ""
    types: tuple[str, ...] = ()


def _effect(scale: str, figure: str = "{value}") -> tuple[str, str]:
    return "effects.{effect}", f'Write {{effect}} = {figure} there, with scale = "{scale}".'


def _unplanned(what: str, instead: str) -> tuple[None, str]:
    return None, f"egoreport does not plan for {what}. {instead}"


_CAUTIOUS = "Remove it: leaving it out errs towards a larger trial."
_TIMED = ("time_to_event",)
# The first that fits is taken, so the narrower kinds come first.
_KINDS = (
    Kind(("source|referenc|citation",), "outcome.source"),
    Kind(("rationale|justif",), "effects.rationale"),
    Kind(("equivalence",), *_unplanned("equivalence", "A margin on one side is spillover_margin.")),
    Kind(
        ("margin|non_?inferior|ni_|superior|null_|h0_|threshold|lower_bound",),
        "effects.{effect}_margin",
        "It is the value to be ruled out, on the same scale as the effect.",
    ),
    Kind(
        ("deff|de_|design_(effect|factor)|vif_|variance_inflation",),
        "outcome.design_effect",
        "It stands in place of the ICC, where only members are measured.",
    ),
    Kind(("inflat|allowance|buffer|overage",), "design.inflation", "It is a factor, such as 1.1."),
    Kind(("autocor|cac_|decay", "cluster|cac_|network|decay"), "visits.cluster_autocorrelation"),
    Kind((_CORRELATION, "baseline|pre_|pretest|prepost"), "visits.baseline_correlation"),
    Kind(
        (f"{_CORRELATION}|autocor|reliab", "visit|repeat|time|within_(person|subj)|retest|autocor"),
        "visits.correlation",
    ),
    Kind((f"icc|{_CORRELATION}", "index|ego_"), "index_outcome.correlation"),
    Kind(
        (f"icc|{_CORRELATION}", "range|ci_|interval|low|upp|high|min|max"),
        "outcome.icc_range",
        "Write both ends, as in [0.05, 0.20].",
    ),
    Kind(("r2|r_?squared|rsq|covariate",), "covariates.r2_within", "There is also r2_between."),
    Kind((f"icc|intra_?cl|non_?independ|{_CORRELATION}",), "outcome.icc"),
    Kind(("cv_|coefficient_of_variation", "between|k_|rate|risk"), "outcome.icc", _K_AS_ICC),
    Kind(
        ("cv_|coefficient_of_variation",),
        "design.members_sd",
        "The SD of the sizes is their coefficient of variation times their mean.",
    ),
    Kind((f"{_SPREAD}|varia", f"size|{_HOW_MANY}|members|contacts"), "design.members_sd"),
    Kind(("max|largest|cap_", f"size|{_ANYONE}"), "design.members_max"),
    Kind(("sizes|distribution|frequenc",), "design.member_counts", "Write { 1 = 42, 2 = 30 }."),
    Kind(("contamin|cross_?over|drop_?in_",), "adherence.contamination", "It is a share."),
    Kind(("adher|compli", _CONTROL), "adherence.contamination", "It is a share."),
    Kind(
        ("non_?(adher|compli)|discontinu",),
        "adherence.intervention",
        "It is the share who do get the intervention: 1 minus this.",
    ),
    Kind(
        ("adher|compli|coverage|fidelity|take_?up|uptake|attendance",),
        "adherence.intervention",
        "It is the share of the intervention arm who get the intervention.",
    ),
    Kind(
        ("refus|declin",),
        "recruitment.{people}",
        "It is the share who do enrol: 1 minus this.",
    ),
    Kind(
        ("consent|recruit|participation|accept|eligib|(enrol\\w*|response)_(rate|share|prop)",),
        "recruitment.{people}",
        "It is the share who enrol, of the members named or of the indexes approached.",
    ),
    Kind(("miss", "visit"), "visits.missed"),
    Kind((_LOSS, _TIME), "outcome.dropout_time", types=_TIMED),
    Kind(
        ("drop|censor|ltfu|attri|withdr|los[st]_to",),
        "outcome.dropout",
        "Give the time that it covers as dropout_time. People with no follow-up go under [loss].",
        _TIMED,
    ),
    Kind((_LOSS,), "loss.{whom}", "[loss] takes the shares of networks, indexes and members lost."),
    Kind(
        ("retention|retain|complet|evaluable|follow_?up_rate",),
        "loss.{whom}",
        "It is the share who are lost: 1 minus this.",
    ),
    Kind(("cost|price", "interven|train|treat"), "costs.per_intervention"),
    Kind(("cost|price", _PEOPLE["member"]), "costs.per_member"),
    Kind(("cost|price",), "costs.per_index"),
    Kind(("alloc|randomi[sz]",), "design.allocation", "Write 0.5 for 1:1, or 0.667 for 2:1."),
    Kind(("absolute|arr_|rd_|md_|diff",), *_effect("difference", "intervention minus control")),
    Kind(("efficac|effectiveness|ve_|rrr_|reduction|protect",), *_effect("efficacy", "{share}")),
    Kind(("hr_|hazard_ratio|relative_hazard",), *_effect("hazard_ratio")),
    Kind(("a?or_|odds",), *_effect("odds_ratio")),
    Kind(("irr_|rate_ratio|relative_rate",), *_effect("rate_ratio")),
    Kind(("rr_|relative|ratio",), *_effect("rate_ratio"), ("count",)),
    Kind(("rr_|relative|ratio",), *_effect("hazard_ratio"), _TIMED),
    Kind(("rr_|relative_risk|(risk|prevalence)_ratio",), *_effect("risk_ratio")),
    Kind(("ratio",), "design.allocation", "Write 0.5 for 1:1, or 0.667 for 2:1."),
    Kind(("cohen|hedges|smd|d_|standardi[sz]ed|effect_size|es_",), *_effect("standardised")),
    Kind(("effect|mcid|mde|change|tau_|delta_|direct|indirect|spill",), "effects.{effect}"),
    Kind((_TREATED, f"{_RISK}|{_RATE}|mean|value"), *_effect("treated")),
    Kind(("p[1t]_|mu_?1_",), *_effect("treated")),
    Kind(("dispers|k_|theta",), "outcome.dispersion", "It is k in mean + k × mean².", ("count",)),
    Kind((_RISK, _TIME), "outcome.risk_time", types=_TIMED),
    Kind(("unit", _TIME), "outcome.time_unit"),
    Kind(("median",), "outcome.control_rate", "The hazard is 0.693 / the median time.", _TIMED),
    Kind(("surviv|event_free",), "outcome.control_risk", "It is 1 minus the survival.", _TIMED),
    Kind(("visit|wave|time_?point|assessment|measurement|repeat|occasion",), "visits.count"),
    Kind(("accrual",), "outcome.follow_up", "Write [shortest, longest], as in [1, 3].", _TIMED),
    Kind((f"follow|fu_|exposure|{_TIME}",), "outcome.follow_up", types=("count", *_TIMED)),
    Kind(("mean|average|mu_", "count|event"), "outcome.control_rate", types=("count",)),
    Kind(("p_",), "design.allocation", "The control arm's risk is outcome.control_risk."),
    Kind((_RATE,), "outcome.control_risk", "It is a share of people.", ("binary",)),
    Kind((_RISK,), "outcome.control_risk", "It is the control arm's."),
    Kind((_RATE,), "outcome.control_rate", "It is for one person in one unit of time."),
    Kind(
        (f"follow|fu_|{_TIME}",),
        None,
        "Only counts and event times have a follow-up. Put the time in outcome.name, as in "
        '"infection by day 10".',
    ),
    Kind(("var_|varia|sigma_?(2|sq)",), "outcome.variance", "It is the total variance."),
    Kind((_SPREAD,), "outcome.sd", "It is the total SD, between and within networks."),
    Kind(("futil",), *_unplanned("stopping for futility", "[interim] stops for efficacy.")),
    Kind(("interim", "method|function|rule|type"), "interim.spending"),
    Kind(("spend|boundar|stopping",), "interim.spending"),
    Kind(("beta_|type_(2|ii)_",), "design.power", "Power is 1 minus this."),
    Kind(("confidence",), "design.alpha", "For 95% confidence, write 0.05."),
    Kind(("alpha|signif|sig_|type_(1|i)_",), "design.alpha"),
    Kind(("power",), "design.power"),
    Kind(("tail|side|alternative",), "design.sides", "Write 1 or 2."),
    Kind(("look|interim|analyses|stages",), "interim.looks", "It counts the final analysis too."),
    Kind(("bonferroni|multipl",), "design.multiplicity"),
    Kind(("strat|match|block",), *_unplanned("strata, matching or blocks", _CAUTIOUS)),
    Kind(("ancova|adjust",), "visits.baseline", "Other covariates go under [covariates]."),
    Kind(("arm|groups",), "design.arms", "It counts the control arm too."),
    Kind(("simul|nsim|iterations|replic",), "simulation.trials"),
    Kind((_PEOPLE["member"], "name|term|label|word|called"), "terms.member"),
    Kind((_PEOPLE["index"], "name|term|label|word|called"), "terms.index"),
    Kind((_PEOPLE["network"], "name|term|label|word|called"), "terms.network"),
    Kind(
        (_PEOPLE["network"], "size|per_"),
        "design.members",
        "It counts the members of one network, without its index.",
    ),
    Kind((_PEOPLE["member"],), "design.members", "It is the number for each index, or its mean."),
    Kind((f"k_|sample_size|{_ANYONE}",), "design.networks", "It counts networks, in all arms."),
    Kind(("k_",), "outcome.icc", _K_AS_ICC),
    Kind(("mean|average|mu_",), "outcome.control_mean"),
    Kind(("[nm]_|size",), "design.members", "The number of networks is design.networks."),
    Kind(("test_|hypothesis",), "design.primary"),
    Kind(("endpoint|outcome|measure_",), "outcome.name"),
    Kind((_CONTROL,), "study.control", "It is a phrase for the report."),
    Kind((_TREATED,), "study.intervention", "It is a phrase for the report."),
    Kind((_CONTROL,), "outcome.control_mean", types=("continuous",)),
    Kind((_CONTROL,), "outcome.control_rate", types=("count",)),
    Kind((_CONTROL,), "outcome.control_risk"),
    Kind((_TREATED,), *_effect("treated")),
)


@dataclass(frozen=True)
class Name:
    """A name as lower-case words, each followed by _."""

    words: str

    @classmethod
    def of(cls, *parts: str) -> "Name":
        """Split names such as ``sig.level`` or ``% lost`` into their words."""
        return cls("".join(f"{word}_" for word in re.findall(r"[^\W_]+", " ".join(parts)[:200])))

    def has(self, pattern: str) -> bool:
        """Whether a word starts with any of a pattern's alternatives."""
        return bool(re.search(f"(?:^|_)(?:{pattern})", self.words))

    @property
    def whom(self) -> Whom | None:
        """Whom the name is about. A "household contact" is a member."""
        return next((whom for whom, pattern in _PEOPLE.items() if self.has(pattern)), None)

    @property
    def names_only_people(self) -> bool:
        """Whether it is one word for people, such as "contacts", and so tells no kind of figure."""
        return self.words.count("_") == 1 and self.whom is not None

    def kinds(self, outcome_type: str) -> Iterator[Kind]:
        """Yield the kinds of figure that the name may be, the likeliest first."""
        possible = (kind for kind in _KINDS if not kind.types or outcome_type in kind.types)
        return (kind for kind in possible if all(map(self.has, kind.words)))
