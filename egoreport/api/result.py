"""The result of a command."""

import copy
import html
from collections.abc import Iterator, Mapping
from typing import Any

from egoreport.present import records


class Result(Mapping[str, Any]):
    """What a command found, as a read-only mapping with the keys of its JSON.

    It prints as the command's text. In a notebook or at the prompt, it shows the warnings and
    notices too. The functions that stand for commands return one.

    Examples
    --------
    >>> import json
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> result = egoreport.plan(study)
    >>> result["primary"]
    'spillover'
    >>> json.loads(result.to_json())["enrolment"]["control"]
    71
    """

    def __init__(self, record: dict[str, Any], text: str) -> None:
        self._record, self._text = record, text

    def __getitem__(self, key: str) -> Any:
        return copy.deepcopy(self._record[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._record)

    def __len__(self) -> int:
        return len(self._record)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self["warnings"])
        notices = (f"Notice: {text}" for text in self.get("notices", ()))
        return "\n\n".join([self._text, *warnings, *notices])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def to_json(self) -> str:
        """Return the result as strict JSON."""
        return records.to_json(self._record)
