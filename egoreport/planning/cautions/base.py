"""What every caution has in common."""

import re
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Caution:
    """Something that the investigator should know. Its fields are the facts to be told."""

    @property
    def kind(self) -> str:
        """The name by which templates know it: few_events for FewEvents."""
        return re.sub(r"(?<=.)([A-Z])", r"_\1", type(self).__name__).lower()

    @property
    def values(self) -> dict[str, Any]:
        """Its fields by name, for templates."""
        return dict(vars(self))
