"""The Jinja environment in which templates run."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from jinja2 import BaseLoader, StrictUndefined
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import missing

from egoreport.compat.attributes import adapter
from egoreport.report.compiled import Compiled

_COMPILED = Compiled()


class _LazyContext(Context):
    environment: "Sandbox"

    def resolve_or_missing(self, key: str) -> Any:
        found = super().resolve_or_missing(key)
        return self.environment.variable(key) if found is missing else found


class Sandbox(ImmutableSandboxedEnvironment):
    """Works out each of ``variables`` once, and only if a template names it."""

    context_class = _LazyContext

    def __init__(self, loader: BaseLoader, variables: Mapping[str, Callable[[], object]]) -> None:
        super().__init__(
            loader=loader,
            autoescape=True,
            undefined=StrictUndefined,
            bytecode_cache=_COMPILED,
            optimized=False,  # Skips constant folding, to compile sooner.
        )
        self.variable = cache(lambda name: variables[name]() if name in variables else missing)

    def getattr(self, obj: Any, attribute: str) -> Any:
        """Return an attribute, which may be one that only release 0.2.0's objects had."""
        old = adapter(obj, attribute)
        return old(obj) if old else super().getattr(obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        """Return an item or attribute likewise. Filters such as `map` look attributes up here."""
        old = adapter(obj, argument)
        return old(obj) if old else super().getitem(obj, argument)
