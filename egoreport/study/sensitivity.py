"""The [sensitivity] table, which has an axis for each key that is declared with one."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import create_model

from egoreport import outcomes
from egoreport.study import fields, values
from egoreport.study.fields import Declaration, Table

Axis = tuple[float, ...] | values.Steps
# A grid's rows come in this order, with the last axis changing fastest. Others come between.
_OUTER = ("individual", "spillover", *outcomes.AXES)
_INNER = (
    *("visits", "visit_correlation", "networks", "members", "icc"),
    *("network_loss", "index_loss", "member_loss", "allocation"),
)
PLACED_AXES = (*_OUTER, *_INNER)


class Sensitivity(Table):
    """The axes of the grid, which has every combination of their values."""

    def axes(self) -> dict[str, Any]:
        """Return the axes that were given, outermost first."""
        order = (*_OUTER, *(name for name, _ in self if name not in PLACED_AXES), *_INNER)
        return {name: levels for name in order if len(levels := getattr(self, name))}


def with_axes(tables: Iterable[type[Table]]) -> type[Sensitivity]:
    """Return the table with the axes that these tables declare."""
    axes: dict[str, Any] = {}
    for table in tables:
        for declared in table.declarations().values():
            if declared.axis and declared.name not in axes:
                axes[declared.name] = Annotated[Axis, _axis(table, declared)], ()
    # `compare` lists its changes in the order of the keys, which is released.
    ordered = {name: axes[name] for name in (*_OUTER[:2], *_INNER, *axes)}
    return create_model("Sensitivity", __base__=Sensitivity, __doc__=Sensitivity.__doc__, **ordered)


def _axis(table: type[Table], declared: Declaration) -> Any:
    title, own = (
        declared.title,
        declared.only_if if isinstance(declared.axis, bool) else declared.axis,
    )
    help = f"Values of the {title} to try: a list, or {{ from = …, to = …, step = … }}."
    one, ends = {"type": "number"}, ["from", "to", "step"]
    steps = {"type": "object", "properties": dict.fromkeys(ends, one), "required": ends}
    forms = [{"type": "array", "items": one, "minItems": 1}, steps, one]
    read = values.axis(values.single(declared.read))
    uses: fields.Uses = {"only_if": (*table.only_if, *own)}
    return fields.key(f"axis of the {title}", help, read, uses, anyOf=forms)
