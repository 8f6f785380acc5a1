"""What someone probably meant by a value that is refused."""

import re
from collections.abc import Callable
from typing import Any

# Given a refused value as written and as a number (NaN if it is none): its cause and remedy.
Slip = Callable[[Any, float], str | None]


def percentage(number: float, low: float, high: float) -> str | None:
    """Return the remedy for a percentage given where the limits call for a share."""
    share = number / 100
    if not (number > 1 and low <= share <= high <= 1):
        return None
    return f"If you mean {number:g}%, write {share:{'.2f' if number.is_integer() else 'g'}}."


def none(written: Any, number: float) -> None:
    """The slip of a quantity that has none of its own."""


def _ratio_of_arms(written: Any, number: float) -> str | None:
    if not re.fullmatch(
        r"\d+ ?[:/] ?\d+|[1-4]", written if isinstance(written, str) else f"{number:g}"
    ):
        return None
    return "is the share given the intervention. Write 0.5 for 1:1, or 0.667 for 2:1."


def _not_an_icc(written: Any, number: float) -> str | None:
    if isinstance(written, list):
        return "must be one number, the likeliest. The plausible range goes in icc_range."
    if 1 < number <= 5:
        return (
            f"an ICC is below 1. If {number:g} is a design effect, write design_effect = "
            f"{number:g} in its place. If you mean {number:g}%, write {number / 100:g}."
        )
    if not number < 0:
        return None
    return (
        "an ICC cannot be negative, though a pilot's estimate can be. "
        "Use 0, or better a small positive value such as 0.01."
    )


def _confidence_level(written: Any, number: float) -> str | None:
    if not 0.5 < number < 1:
        return None
    return (
        "is the chance of a false positive, not the confidence level. "
        f"For {100 * number:g}% confidence, write {1 - number:.6g}."
    )


def _not_a_design_effect(written: Any, number: float) -> str | None:
    if not 0 <= number < 1:
        return None
    return (
        f"a design effect is at least 1. If {number:g} is an ICC, write icc = {number:g} instead."
    )


def _share_added(written: Any, number: float) -> str | None:
    if not 0 < number < 1:
        return None
    return f"is a factor on the size. For {100 * number:g}% more, write {1 + number:g}."


def _fraction(written: Any, number: float) -> str | None:
    """Work out "3 per 100 person-years", "3/100" or "3 in 100"."""
    found = re.match(r"(\d*\.?\d+) ?(?:/|per|in|out of) ?([1-9][\d,]*)(?![\d.])", str(written))
    if not found or len(found[0]) > 40:
        return None
    each = float(found[1]) / float(found[2].replace(",", ""))
    return f"must be one number, for one person. Write {each:g}."


def _time_with_unit(written: Any, number: float) -> str | None:
    found = re.fullmatch(r"(\d*\.?\d+) ?(hour|day|week|month|year)s?", str(written).lower())
    if not found:
        return None
    return (
        f'must be a number alone. Write {found[1]}, and time_unit = "{found[2]}" under [outcome]. '
        "Every time and rate is then in that unit."
    )


def _range_of_sizes(written: Any, number: float) -> str | None:
    if not (isinstance(written, list) or re.fullmatch(r"\d+ ?(-|–|to) ?\d+", str(written))):
        return None
    return "must be one number, the mean. Sizes that vary take members_sd, or member_counts."


def meant_choice(word: str, options: tuple[str, ...]) -> str | None:
    """Return the option that one of the field's other words stands for."""
    meant = (option for option in options if option in _OTHER_WORDS)
    return next((option for option in meant if re.search(_OTHER_WORDS[option], word)), None)


# For each choice, the field's words for it that its spelling would not suggest.
_OTHER_WORDS = {
    "binary": r"dichot|^binom|proportion|risk|yes|logistic|bernoulli|categor",
    "count": r"poisson|rate|negative_bin|incidence",
    "time_to_event": r"surviv|cox|hazard|tte|time",
    "continuous": r"normal|gauss|mean|score|numeric|linear",
    "difference": r"absolute|^(rd|md|arr)$|points|raw|identity",
    "standardised": r"cohen|^(d|sds?|smd)$|effect_size",
    "risk_ratio": r"^(rr|ratio|log)$|relative_risk$|prevalence",
    "odds_ratio": r"^or$|odds|logi",
    "rate_ratio": r"^irr$|relative_rate|incidence",
    "hazard_ratio": r"^hr$|hazard|cox",
    "efficacy": r"^(ve|rrr)$|effica|effectiveness|reduction|protect|percent",
    "treated": r"treat|intervention|^(risk|rate|mean|value|proportion)$",
    "individual": r"^direct|index|actor",
    "spillover": r"indirect|member|contact|partner",
    "joint": r"either|^any",
    "conjunctive": r"both|co_?primary",
    "both": r"^all$|every|_and_",
    "members": r"contact|partner|alter|peer|friend",
    "indexes": r"index|indices|ego|patient|case|seed",
    "networks": r"cluster|household|famil|couple|dyad|both|^all$|every",
    "network": r"cluster|household|famil|couple|dyad|index",
    "person": r"individual|member|contact|participant",
    "obrien_fleming": r"^ob?f$|brien|lan_demets",
}
BY_QUANTITY: dict[str, Slip] = {
    "allocation": _ratio_of_arms,
    "icc": _not_an_icc,
    "design_effect": _not_a_design_effect,
    "members": _range_of_sizes,
    "inflation": _share_added,
    **dict.fromkeys(("control_risk", "control_rate"), _fraction),
    **dict.fromkeys(("follow_up", "risk_time", "dropout_time"), _time_with_unit),
    "alpha": _confidence_level,
}
