"""How the appendix rounds what the terminal gives to more places. A claim stays true as printed."""

from collections.abc import Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from egoreport.present import numbers as n


def power(value: float, target: float, reaches_target: bool | None = None) -> str:
    """Return a power rounded down to the places that its target has. It is never 100%."""
    # A power within the solver's tolerance of the target counts as the target.
    return _percentage(max(value, target) if reaches_target else value, _places(target), ROUND_DOWN)


def simulated(value: float, target: float, interval: Sequence[float] = ()) -> list[str]:
    """Return a simulated power, and the ends of any interval, to the nearest point.

    All have one more place if the power or its upper end would be rounded up to the target.
    """
    places, values = _places(target), (value, *interval)

    def hides(each: float, places: int) -> bool:
        shown = _percentage(each, places, ROUND_HALF_UP)
        return each < target <= float(shown.strip("<>%")) / 100 + 1e-12

    places += hides(value, places) or hides(values[-1], places)
    return [
        _percentage(v, places, ROUND_DOWN if hides(v, places) else ROUND_HALF_UP) for v in values
    ]


def _places(target: float) -> int:
    return max(0, -int(Decimal(f"{target * 100:.10g}").normalize().as_tuple().exponent))


def _percentage(value: float, places: int, rounding: str) -> str:
    step = Decimal(1).scaleb(-places)
    rounded = Decimal(f"{value * 100:.11f}").quantize(step, rounding)
    return f">{100 - step}%" if rounded == 100 else f"{rounded}%" if rounded else f"<{step}%"


def plain(value: float) -> str:
    """Return a number whole if it is as short as a typed one, and otherwise to three figures."""
    return n.given(value) if n.given(value) == n.figures(value, 10, trim=True) else n.derived(value)


def coefficient(value: float) -> str:
    """Return a correlation, a ratio or a factor likewise, with at least two decimals: 0.10."""
    text = plain(value) if abs(value - 1) > 0.05 else n.given(round(value, 5))
    return n.decimals(value) if value and abs(value) < 10 and len(text.lstrip("−")) < 4 else text


def share(value: float) -> str:
    """Return a share likewise, as a percentage."""
    return plain(100 * value) + "%"


def design_effect(value: float) -> str:
    """Return a design effect to two decimals."""
    return n.derived(value) if value < 0.1 else n.decimals(value)


def factor(value: float) -> str:
    """Return another factor on the size likewise, or to enough places to tell it from 1."""
    return n.ratio(value) if abs(value - 1) < 0.005 else design_effect(value)


def expected(count: float) -> str:
    """Return an expected number of events or people: whole, unless it is under ten."""
    return n.count(count) if count >= 9.95 else n.figures(count, 2, trim=True)
