"""Sample size, power and a protocol-ready appendix for egocentric network trials.

The names in ``__all__`` are the whole public API. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from egoreport.errors import EgoreportError, InputError, MissingDependencyError
from egoreport.vocabulary import VERSION

if TYPE_CHECKING:
    from egoreport.api.amendments import compare
    from egoreport.api.analyses import write_analysis
    from egoreport.api.pilots import estimate_pilot
    from egoreport.api.previews import Preview, preview
    from egoreport.api.reading import init_study, parse_study, read_study, study_schema
    from egoreport.api.reports import build_report, copy_templates, statement, verify_report
    from egoreport.api.result import Result
    from egoreport.api.studies import grid, plan, simulate
    from egoreport.arrays import (
        achieved_power,
        detectable_effect,
        detectable_scale,
        optimal_allocation,
        required_members,
        required_networks,
    )

__version__ = VERSION

__all__ = [
    "EgoreportError",
    "InputError",
    "MissingDependencyError",
    "Preview",
    "Result",
    "achieved_power",
    "build_report",
    "compare",
    "copy_templates",
    "detectable_effect",
    "detectable_scale",
    "estimate_pilot",
    "grid",
    "init_study",
    "optimal_allocation",
    "parse_study",
    "plan",
    "preview",
    "read_study",
    "required_members",
    "required_networks",
    "simulate",
    "statement",
    "study_schema",
    "verify_report",
    "write_analysis",
]
_HOMES = (
    "api.reading",
    "api.studies",
    "api.previews",
    "api.pilots",
    "api.reports",
    "api.amendments",
    "api.analyses",
    "arrays",
)


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `egoreport --help` does not wait for NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'egoreport' has no attribute {name!r}")
    modules = (import_module(f"egoreport.{home}") for home in _HOMES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
