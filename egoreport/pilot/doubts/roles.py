"""Find a role whose outcome never varies, as when every index is enrolled for being a case."""

from typing import NamedTuple

from egoreport.pilot.columns import Column, name_of
from egoreport.pilot.request import Request
from egoreport.pilot.values import MissingCodes, label_of, tally
from egoreport.statistics.arrays import Mask
from egoreport.text import shorten

_FEWEST_ROWS = 5
_MOST_SPELLINGS = 20


class Constant(NamedTuple):
    """The role that is left to measure, and why the other may not be."""

    measured: str
    cause: str
    without_exception: bool = True


def constant_role(outcome: Column, is_index: Mask, request: Request) -> Constant | None:
    """Return what was found, unless both roles vary, or a rare outcome could explain it."""
    # With a time to event, a role in which all have the event may still vary in its times.
    codes, by_chance = MissingCodes(request), 0.001 if request.is_time_to_event else 0.05
    for role, rows, other in (("index", is_index, "members"), ("member", ~is_index, "indexes")):
        own = outcome.only(rows)
        if rows.sum() < _FEWEST_ROWS or rows.all() or len(own.cells) > _MOST_SPELLINGS:
            continue
        values, rest = tally(own, codes), tally(outcome.only(~rows), codes)
        if not rest:
            continue
        if not values:
            return Constant(other, f"No {role} has an outcome")
        ((label, count),), seen = values.most_common(1), values.total()
        value = shorten(next(name_of(cell) for cell in own.cells if label_of(cell) == label), 30)
        why = ", as when indexes are enrolled for being cases" * (role == "index" and value != "0")
        share = rest[label] / rest.total()
        if count == seen >= _FEWEST_ROWS and share**seen < by_chance:
            return Constant(other, f'Every {role} has the same outcome, "{value}"{why}')
        if seen >= 20 and count / seen >= max(0.9, share + 0.3):
            cause = f'Nearly every {role}, {count:,} of {seen:,}, has the outcome "{value}"{why}'
            return Constant(other, cause, without_exception=False)
    return None
