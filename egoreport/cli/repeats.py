"""What happens when an option that takes one value is given twice."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from egoreport.cli.console import warn
from egoreport.errors import InputError
from egoreport.text import shorten


class Command(TyperCommand):
    """Refuses a second column for one job. Elsewhere the last value wins, and a notice says so."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(order).items():
            if times == 1 or option.multiple or getattr(option, "is_flag", False):
                continue
            repeated = f"{option.opts[-1]} is given {times} times"
            if option.metavar == "COL":
                raise InputError(f"{repeated}, and takes one column. Keep the one that you mean.")
            last = shorten(str(values[str(option.name)]))
            warn([f'{repeated}. The last value, "{last}", is used.'], "Notice")
        return super().parse_args(ctx, args)
