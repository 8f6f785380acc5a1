"""Find a role whose outcome never varies, as when every index is enrolled for being a case."""

from typing import NamedTuple

from egoreport.pilot.columns import Column, shown
from egoreport.pilot.values import MissingCodes, label_of
from egoreport.statistics.arrays import Mask
from egoreport.text import shorten

_FEWEST_ROWS = 5
_MOST_SPELLINGS = 20
_BY_CHANCE = 0.05


class Constant(NamedTuple):
    """The role that is left to measure, and why the other is not."""

    measured: str
    cause: str


def constant_role(outcome: Column, is_index: Mask, codes: MissingCodes) -> Constant | None:
    """Return what was found, unless both roles vary, or a rare outcome could explain it."""
    for role, rows, other in (("index", is_index, "members"), ("member", ~is_index, "indexes")):
        own = outcome.only(rows)
        if rows.sum() < _FEWEST_ROWS or rows.all() or len(own.cells) > _MOST_SPELLINGS:
            continue
        values = {label_of(cell): cell for cell in own.cells if not codes.is_missing(cell)}
        if len(values) > 1:
            continue
        rest = outcome.only(~rows)
        known = int((~rest.where(codes.is_missing)).sum())
        if known and not values:
            return Constant(other, f"No {role} has an outcome")
        alike = int(rest.where(lambda cell, values=values: label_of(cell) in values).sum())
        seen = int((~own.where(codes.is_missing)).sum())
        if known and seen >= _FEWEST_ROWS and (alike / known) ** seen < _BY_CHANCE:
            value = shorten(shown(next(iter(values.values()))), 30)
            why = ", as when indexes are enrolled for being cases" * (role == "index")
            return Constant(other, f'Every {role} has the same outcome, "{value}"{why}')
    return None
