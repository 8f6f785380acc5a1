"""How every number is rounded for reading. Each is rounded so that its claim stays true."""

import math
import re
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Decimal
from fractions import Fraction

from egoreport.study.nouns import Noun, noun

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def count(value: float) -> str:
    """Return a whole number: 1,234."""
    return f"{round(value):,}" if abs(value) < 1e15 else figures(value)


def counted(value: float, singular: str | Noun, plural: str | None = None) -> str:
    """Return a number with its noun, which may be one of the study's terms: 2.5 contacts."""
    if isinstance(singular, Noun):
        singular, plural = singular
    text = count(value) if value == round(value) else figures(value, 3, trim=True)
    return f"{text} {singular if text == '1' else plural or singular + 's'}"


def figures(
    value: float, digits: int = 3, rounding: str = ROUND_HALF_UP, trim: bool = False
) -> str:
    """Return a number to significant figures, with a power of ten if very large or small."""
    exact = Decimal(f"{value:.12g}")
    if not exact:
        return "0"
    plain = -6 < exact.adjusted() < 9
    place = exact.adjusted() - digits + 1
    rounded = exact.quantize(Decimal(1).scaleb(min(place, 0) if plain else place), rounding)
    if rounded.adjusted() > exact.adjusted() and (place < 0 or not plain):  # 0.9996 became 1.000.
        rounded = rounded.quantize(Decimal(1).scaleb(place + 1))
    exponent = 0 if plain else rounded.adjusted()
    text = f"{rounded.scaleb(-exponent):,f}"
    if trim and "." in text:
        text = text.rstrip("0").rstrip(".")
    power = f"\u00a0×\u00a010{str(exponent).translate(_SUPERSCRIPTS)}" if exponent else ""
    return text.replace("-", "−") + power


def given(value: float) -> str:
    """Return an input as it was written, up to six figures."""
    return figures(value, 6, trim=True)


def derived(value: float) -> str:
    """Return a value worked out from the inputs."""
    return figures(value, 3, trim=True)


def decimals(value: float, places: int = 2, signed: bool = False) -> str:
    """Return a number to fixed decimal places."""
    if abs(value) >= 1e12:
        return "+" * (signed and value > 0) + figures(value)
    text = f"{abs(value):,.{places}f}"
    is_zero = not text.strip("0.,")
    return text if is_zero else "−" + text if value < 0 else "+" * signed + text


def alike(*values: float) -> list[str]:
    """Return values that are compared, to the same decimal places: 3.0 and 0.9, or 20 and 10.

    The largest has two figures, or three if any is inexact. The smallest, and the gap between the
    two, then keep two figures each.
    """
    largest = max(map(abs, values))
    if not 1e-5 < largest < 1e9:
        return [derived(value) for value in values]
    sizes = (min(map(abs, values)), max(values) - min(values))
    least = _places(largest, 2)
    most = max(_places(largest, 3), *(_places(size, 2) for size in sizes if size), 0)
    most = min(most, least + 6)
    exact = (p for p in range(least, most) if all(math.isclose(round(v, p), v) for v in values))
    places = next(exact, most)
    return [decimals(value, places) for value in values]


def _places(value: float, digits: int) -> int:
    """Return the decimal places at which a value shows this many figures."""
    return max(0, digits - 1 - Decimal(f"{value:.9g}").adjusted())


def natural_base(share: float) -> int:
    """Return 100, or the larger power of ten among whom at least one person has this share."""
    return int(10 ** max(2, _places(share, 1)))


def fewer(value: float, whole: float) -> str:
    """Return a mean number of people, with enough figures to show that it is under ``whole``."""
    start = 2 if value < 10 else 3
    texts = (figures(value, digits, trim=True) for digits in range(start, 7))
    return next((text for text in texts if text != derived(whole)), given(value))


def ratio(value: float) -> str:
    """Return a ratio to three figures, or more if it is near 1, and to at least two decimals."""
    text = figures(value, _ratio_digits(value), trim=True)
    return decimals(value) if value < 10 and len(text) < 4 else text


def _ratio_digits(value: float) -> int:
    return 3 + max(0, -math.floor(math.log10(abs(value - 1) or 1)) - 2)


def change(ratio: float) -> str:
    """Return how far a ratio is from 1, as a percentage that is never a false 100%."""
    return percent(abs(ratio - 1), max(3, _places(ratio, 1)))


def points(difference: float) -> str:
    """Return a difference between two shares: −2.1 percentage points."""
    size = "+" * (difference > 0) + derived(100 * difference)
    return f"{size} percentage point{'s' * (size[1:] != '1')}"


def with_unit(number: str, unit: str | None) -> str:
    """Return a number with the outcome's unit, if it has one."""
    if unit and number.lstrip("+−") == "1" and re.fullmatch("[a-z]{4,}", unit):
        unit = noun(unit).singular
    return f"{number}{' ' * (unit != '%')}{unit}" if unit else number


def per(unit: str) -> str:
    """Return "per year", or "per 28 days"."""
    return f"per {duration(1, unit).removeprefix('1 ')}"


def duration(time: float, unit: str) -> str:
    """Return "2 years", or "3 periods of 28 days" if the unit has a number of its own."""
    if not unit[0].isdigit():
        return f"{given(time)} {noun(unit).form(time)}"
    return unit if time == 1 else f"{given(time)} periods of {unit}"


def events(value: float) -> str:
    """Return an expected number of events, rounded down so that it stays under any threshold."""
    return count(value) if value >= 100 else derived(math.floor(value * 10 + 1e-9) / 10)


def multiplier(value: float) -> str:
    """Return a design effect or other factor, with figures enough for the chain to multiply out."""
    return "1" if abs(value - 1) < 5e-4 else figures(value, 4, trim=True)


def mean_size(value: float) -> str:
    """Return the mean number of people in a network."""
    return figures(value, 3 if value < 100 else 4, trim=True)


def beyond(value: float, null: float) -> str:
    """Return a detectable effect, rounded away from the null so that it is still detectable."""
    gap, rounding = abs(value - null) or 1, ROUND_CEILING if value > null else ROUND_FLOOR
    if abs(value) < gap / 10:  # Beside a margin, an effect near 0 deserves no finer figures.
        step = Decimal(1).scaleb(Decimal(f"{gap:.9g}").adjusted() - 2)
        return derived(float(Decimal(f"{value:.12g}").quantize(step, rounding)))
    return figures(value, 3 + max(0, _places(gap, 2) - _places(value, 3)), rounding)


def at_least(value: float) -> str:
    """Return a detectable size, rounded away from 0 so that it is still detectable."""
    return figures(value, 3, ROUND_UP)


def ratio_at_least(value: float) -> str:
    """Return a detectable ratio, rounded away from 1 so that it is still detectable."""
    return figures(value, _ratio_digits(value), ROUND_UP if value > 1 else ROUND_DOWN)


def effect_size(value: float, is_ratio: bool, is_share: bool, detectable: bool = False) -> str:
    """Return an effect on the scale of the analysis as a ratio, in points, or as it is."""
    if is_ratio:
        ratio = math.exp(value)
        digits = _ratio_digits(ratio)
        return ratio_at_least(ratio) if detectable else figures(ratio, digits, trim=True)
    return (at_least if detectable else derived)(value * (100 if is_share else 1))


def factor(value: float) -> str:
    """Return a detectable multiple of the planned effects, rounded up."""
    return figures(value, 2, ROUND_UP) if value <= 0.99 else figures(max(value, 1), 3, ROUND_UP)


def limit(value: float, planned: float, inside: bool) -> str:
    """Return a tipping point, rounded towards the planned value if ``inside``, else away."""
    rounding = ROUND_FLOOR if (value > planned) == inside else ROUND_CEILING
    step = 10.0 ** (math.floor(math.log10(abs(value) or 1)) - 2)
    if inside and abs(value - planned) < (step if planned else 0.001):
        return given(planned)
    return figures(value, 3, rounding, trim=True)


def percent(value: float, digits: int = 10) -> str:
    """Return an input as a percentage: 80%, 2.5%."""
    return figures(value * 100, digits, trim=True) + "%"


def share(value: float) -> str:
    """Return an allocation that was worked out, which is never 0% or 100%."""
    return ">99%" if value > 0.99 else "<1%" if value < 0.01 else f"{value:.0%}"


def odds(value: float) -> str:
    """Return an allocation as 2:1 where small whole numbers give it, or else as 58:42."""
    simple = Fraction(value).limit_denominator(10)
    if 0 < simple < 1 and abs(simple - value) < 5e-4:
        return f"{simple.numerator}:{simple.denominator - simple.numerator}"
    first = round(100 * value, 2)
    return f"{given(first)}:{given(100 - first)}"


def as_printed(text: str) -> float:
    """Return the number in a rate or a power, so that a comparison agrees with the page."""
    return float(text.strip("<>%"))


def rate(value: float) -> str:
    """Return a simulated rate to one decimal place, never as a certain 100%."""
    return ">99.9%" if value >= 0.9995 else f"{value * 100:.1f}%"


def power(value: float, target: float, reaches_target: bool | None = None) -> str:
    """Return a power rounded down, to enough places to compare with its target. Never 100%."""
    places = max(1, -int(Decimal(f"{target * 100:.10g}").normalize().as_tuple().exponent))
    step = Decimal(1).scaleb(-places)
    # A power within the solver's tolerance of the target counts as the target.
    value = max(value, target) if reaches_target else value
    exact = Decimal(f"{value * 100:.11f}")
    if exact > 100 - step:
        return f">{100 - step}%"
    return f"<{step}%" if exact < step else f"{exact.quantize(step, ROUND_DOWN)}%"


def money(value: float) -> str:
    """Return an amount, with cents only where they are a visible part of it."""
    return count(value) if abs(value) >= 1000 or value == round(value) else decimals(value)


def listing(words: list[str], conjunction: str = "and") -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def stable(value: float) -> float:
    """Return a result to 8 figures, or 2 decimals if more, so that noise never shows in a diff."""
    return round(value, 2) if 1e6 <= abs(value) < 1e10 else float(f"{value:.8g}")


def nominal(alpha: float) -> str:
    """Return the nominal alpha of a look, to three figures and rounded down, as a threshold is."""
    return figures(alpha, 3, ROUND_DOWN, trim=True)
