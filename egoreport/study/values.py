"""Read single values as they are meant, or say what is wrong and what would be right."""

import datetime
import itertools
import math
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from egoreport.errors import InputError, Problem
from egoreport.study import slips
from egoreport.text import AmbiguousNumberError, fold, nearest, parse_number, printable
from egoreport.vocabulary import ICC_LIMITS, MAX_LOOKS, MAX_MEMBERS, Limits

Reader = Callable[[Any], Any]
MAX_SCENARIOS = 1_000_000
MAX_TEXT = 2000


def any_number(value: Any) -> float:
    """Read a finite number, written as a number or as text."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("must be a number. Write one, such as 0.5.")
    try:
        result = parse_number(value) if isinstance(value, str) else float(value)
    except AmbiguousNumberError:
        whole, decimal = str(value).replace(",", ""), str(value).replace(",", ".")
        raise AmbiguousNumberError(f"the comma is ambiguous. Write {whole} or {decimal}.") from None
    except OverflowError:
        result = math.inf
    except ValueError:
        raise ValueError("must be a number. Write one, such as 0.5.") from None
    if not math.isfinite(result):
        raise ValueError("must be a finite number. Write one, such as 0.5.")
    return result + 0.0  # Adding zero turns -0.0 into 0.0.


def number(name: str, limits: Limits) -> Reader:
    """Return a reader of the quantity ``name``, within its limits."""
    low, high = limits
    known_slip = slips.BY_QUANTITY.get(name, slips.none)

    def read(value: Any) -> float:
        try:
            result = any_number(value)
        except ValueError as error:
            raise ValueError(known_slip(value, math.nan) or str(error)) from None
        if low <= result <= high:
            return result
        remedy = slips.percentage(result, low, high) or "Use a value in that range."
        span = f"from {low:g} to {high:g}"
        if 0 < low < 1e-3 and 0.999 < high < 1 and not 0 < result < 1:
            span = "above 0 and below 1"  # Its limits only keep the arithmetic safe.
        raise ValueError(known_slip(value, result) or f"must be {span}. {remedy}")

    return read


def whole(low: int, high: int, if_share: str = "") -> Reader:
    """Return a reader of a whole number within limits. ``if_share`` is the remedy for a share."""

    def read(value: Any) -> int:
        remedy = "Use one of those."
        try:
            result = any_number(value)
        except AmbiguousNumberError:
            result, remedy = math.nan, f"The comma is ambiguous. Write {value.replace(',', '')}."
        except ValueError:
            result, remedy = math.nan, "Write it in digits alone."
        if 0 < result < 1:
            remedy = if_share or remedy
        if not (result.is_integer() and low <= result <= high):
            raise ValueError(f"must be a whole number from {low:,} to {high:,}. {remedy}")
        return int(result)

    return read


SEED = whole(0, 2**53 - 1)


def argument(name: str, value: Any, read: Reader) -> Any:
    """Read a function's or a command's argument as the study file would."""
    try:
        return read(value.item() if hasattr(value, "item") else value)
    except ValueError as error:
        problem = Problem(name, str(error))
        raise InputError(f"{name} = {value!r}: {error}", problems=[problem]) from None


def choice(options: tuple[str, ...], aliases: Mapping[str, str] | None = None) -> Reader:
    """Return a reader of one of several words, in any letter case."""
    known = {option: option for option in options} | dict(aliases or {})

    def read(value: Any) -> str:
        word = fold(str(value))
        if word in known:
            return known[word]
        guess = (
            nearest(word, known, 0.85) or slips.meant_choice(word, options) or nearest(word, known)
        )
        hint = f' Did you mean "{known[guess]}"?' if guess else " Write one of those."
        raise ValueError("must be one of " + ", ".join(f'"{o}"' for o in options) + "." + hint)

    return read


def flag(value: Any) -> bool:
    """Read true or false."""
    word = fold(str(value))
    if word not in ("true", "false", "yes", "no"):
        raise ValueError("must be true or false. Write one of the two.")
    return word in ("true", "yes")


def text(value: Any) -> str | None:
    """Read text onto one line. Blank text counts as not given."""
    if isinstance(value, bool) or not isinstance(value, str | int | float | datetime.date):
        raise ValueError('must be text. Put it in quotes, as in "text".')
    line = printable(" ".join(unicodedata.normalize("NFC", str(value)).split()))
    if len(line) > MAX_TEXT:
        raise ValueError(f"is longer than {MAX_TEXT:,} characters, the limit. Shorten it.")
    return line or None


def names(value: Any) -> tuple[str, ...]:
    """Read one name or a list of them."""
    listed = [text(item) for item in (value if isinstance(value, list) else [value])]
    if sum(len(name or "") for name in listed) > MAX_TEXT:
        raise ValueError(f"is longer than {MAX_TEXT:,} characters in all, the limit. Shorten it.")
    return tuple(name for name in listed if name)


def icc_range(value: Any) -> tuple[float, float]:
    """Read [low, high]."""
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("must be two numbers. Write [low, high], as in [0.05, 0.20].")
    low, high = map(number("icc", ICC_LIMITS), value)
    if low > high:
        raise ValueError(f"the lower end comes first. Write [{high:g}, {low:g}].")
    return low, high


def span(read: Reader) -> Reader:
    """Return a reader of one number, or of [lowest, highest], whose lower end may be 0."""

    def read_span(value: Any) -> Any:
        if not isinstance(value, list):
            return read(value)
        if len(value) != 2:
            raise ValueError("must be one number or two. Write [shortest, longest], as in [1, 3].")
        low, high = 0.0 if any_number(value[0]) == 0 else read(value[0]), read(value[1])
        if low > high:
            raise ValueError(f"the lower end comes first. Write [{high:g}, {low:g}].")
        return low, high

    return read_span


def single(read: Reader) -> Reader:
    """Return a reader that takes one number, even where ``read`` takes a span too."""
    return lambda value: read(any_number(value) if isinstance(value, list) else value)


def looks(value: Any) -> tuple[float, ...]:
    """Read a number of equally spaced looks, or each look's share of the information.

    A list that ends above 1, such as counts of events, is read in proportion to its last.
    """
    if not isinstance(value, list):
        count = whole(2, MAX_LOOKS, if_share="For one interim look there, write [0.5, 1].")(value)
        return tuple(look / count for look in range(1, count + 1))
    if not 2 <= len(value) <= MAX_LOOKS:
        raise ValueError(
            f"must list 2 to {MAX_LOOKS} looks, the final one included. Write [0.5, 1]."
        )
    last = max(any_number(value[-1]), 1)
    if last > 1 and not all(last / 100 <= any_number(look) <= last for look in value):
        raise ValueError(
            "must rise to the final analysis, from at least 1% of it. Write [60, 120]."
        )
    shares = tuple(number("share", (0.01, 1))(any_number(look) / last) for look in value)
    if shares[-1] != 1:
        raise ValueError("must end in 1, the final analysis. Add it, as in [0.5, 1].")
    if any(later - earlier < 0.01 - 1e-9 for earlier, later in itertools.pairwise(shares)):
        raise ValueError("must rise by at least 0.01 from look to look. List each once, in order.")
    return shares


def member_counts(value: Any) -> tuple[tuple[int, float], ...]:
    """Read a table of the number of networks of each size."""
    if not isinstance(value, dict):
        raise ValueError("must be a table of size = networks. Write { 1 = 42, 2 = 30 }.")
    counts: dict[int, float] = {}
    for key, count in value.items():
        try:
            size, networks = whole(0, MAX_MEMBERS)(key), number("count", (0, 1e12))(count)
        except ValueError:
            raise ValueError(
                f"each size must be a whole number from 0 to {MAX_MEMBERS:,}, and each count "
                "0 or more. Write { 1 = 42, 2 = 30 }."
            ) from None
        if size in counts:
            raise ValueError(f"the size {size} is repeated. Keep one of the two.")
        counts[size] = networks
    if sum(size * count for size, count in counts.items()) <= 0.01 * sum(counts.values()):
        raise ValueError("has next to no members. Give the count of networks with 1 or more.")
    return tuple(sorted((size, count) for size, count in counts.items() if count))


class Steps:
    """The values from a start by equal steps, not made until the grid is known to be small."""

    def __init__(self, start: Decimal, step: Decimal, count: int) -> None:
        self.start, self.step, self.count = start, step, count

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, position: int) -> float:
        return float(self.start + range(self.count)[position] * self.step)


def axis(read: Reader) -> Reader:
    """Return a reader of a list of values, or of { from, to, step } with both ends included."""

    def read_axis(value: Any) -> tuple[float, ...] | Steps:
        if isinstance(value, dict):
            return _steps({fold(key): item for key, item in value.items()}, read)
        if value == []:
            raise ValueError("is empty. List some values, or remove the key.")
        return tuple(dict.fromkeys(map(read, value if isinstance(value, list) else [value])))

    return read_axis


def _steps(table: dict[str, Any], read: Reader) -> Steps:
    if set(table) != {"from", "to", "step"}:
        raise ValueError(
            "needs just from, to and step. Write { from = 0.1, to = 0.3, step = 0.1 }."
        )
    start, end = (Decimal(repr(read(table[key]))) for key in ("from", "to"))
    step = Decimal(repr(any_number(table["step"])))
    if step == 0:
        raise ValueError("has a step of 0. Use a step above 0.")
    step = abs(step) if end >= start else -abs(step)
    strides = (end - start) / step
    if strides >= MAX_SCENARIOS:
        raise ValueError(f"gives over {MAX_SCENARIOS:,} scenarios, the limit. Use a larger step.")
    if abs(strides - round(strides)) > Decimal("1e-6"):
        raise ValueError("the steps do not land on `to`. Change the step or an end, or use a list.")
    steps = Steps(start, step, round(strides) + 1)
    read(steps[min(1, len(steps) - 1)])  # An axis of whole numbers needs a whole step.
    return steps
