"""The array functions of the public API: checked arguments in, NumPy values out."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from egoreport.errors import InputError
from egoreport.planning.inputs.arguments import Effects, read_arguments, read_test
from egoreport.present.declarations import keyword_entries
from egoreport.statistics import allocation, detectable, events, members, power
from egoreport.statistics.arrays import Array, blocks
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import MAX_MEMBERS, ONE_EFFECT_TESTS, Test

_BLOCK = 20_000
_KEYWORDS = f"Other Parameters\n----------------\n{keyword_entries()}\n\n"
F = TypeVar("F", bound=Callable[..., Array])


def _takes_design(function: F) -> F:
    """Add the keywords of ``**design`` to a docstring, from the keys' declarations."""
    text = inspect.getdoc(function) or ""  # python -OO drops docstrings.
    function.__doc__ = text.replace("Examples\n", f"{_KEYWORDS}Examples\n")
    return function


@_takes_design
def required_networks(test: str, **design: Any) -> Array:
    """Return the number of networks at which a test has the target power.

    The method is that of Fang, Spiegelman, Buchanan and Forastiere (arXiv:2308.00791), as the
    manual extends it. It assumes that networks do not overlap, and that losses are completely at
    random.

    Parameters
    ----------
    test : {"individual", "spillover", "overall", "joint", "conjunctive"}
        The test.
    **design
        The trial, in the keywords below. They follow the rules of the study file, and numbers
        broadcast against each other as in NumPy. Give the effects that the test is about, and
        ``icc`` and ``members`` if members are measured.

    Returns
    -------
    float or numpy.ndarray
        The networks in both arms together, before any rounding. It is ``inf`` where the effect
        is 0. It is NaN where the inputs are impossible together, or where a ratio would rest on
        under 5 expected events in a group.

    Raises
    ------
    InputError
        If a value is out of range, or a keyword does not apply to the trial.
    TypeError
        If a keyword is unknown or missing.

    Examples
    --------
    A halving of a risk of 20% among three contacts in each household, at three ICCs:

    >>> import egoreport
    >>> egoreport.required_networks(
    ...     "spillover", measured="members", members=3, icc=[0.05, 0.1, 0.2],
    ...     control_risk=0.2, scale="efficacy", spillover=0.5,
    ... ).round(1)
    array([143.9, 157. , 183.1])
    """
    return _solve(lambda t, s, _: events.trusted_networks(t, s), test, design)


@_takes_design
def achieved_power(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the power of a test with a given number of networks.

    Parameters
    ----------
    test : {"individual", "spillover", "overall", "joint", "conjunctive"}
        The test.
    networks : array_like
        The number of networks in both arms together. It need not be whole.
    **design
        The trial, in the same keywords as for `required_networks`.

    Returns
    -------
    float or numpy.ndarray
        The power, with the networks split exactly by ``allocation``. It is NaN where the inputs
        are impossible together.

    Examples
    --------
    >>> import egoreport
    >>> trial = dict(individual=-0.35, spillover=-0.35, icc=0.1, members=2)
    >>> print(egoreport.achieved_power("conjunctive", networks=196, **trial).round(3))
    0.804
    """
    return _solve(power.achieved_power, test, {**design, "networks": networks}, has_target=False)


@_takes_design
def detectable_effect(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the smallest effect that a test of one effect detects with the target power.

    Parameters
    ----------
    test : {"individual", "spillover", "overall"}
        The test. For the joint and conjunctive tests, use `detectable_scale`.
    networks : array_like
        The number of networks in both arms together. It need not be whole.
    **design
        The trial, in the same keywords as for `required_networks`. A planned
        effect gives the direction. Without one, the result is a rise.

    Returns
    -------
    float or numpy.ndarray
        The effect on the scale of the analysis, whatever ``scale`` the effects were written on.
        That is a difference in the outcome's own unit, or a risk difference, or the natural log
        of the ratio where a ratio is analysed. Counts and times to event always are. With
        ``adherence`` it is the effect under full adherence, and with a margin it is the true
        effect nearest to the margin. It is NaN where no effect has the target power, or where a
        ratio would rest on under 5 expected events in a group.

    Examples
    --------
    The effect is written as a risk ratio, but the analysis is of a risk difference by default.
    So the result is a fall of 9 percentage points:

    >>> import egoreport
    >>> import numpy as np
    >>> trial = dict(measured="members", members=3, icc=0.1, control_risk=0.2, networks=200)
    >>> trial |= dict(scale="risk_ratio", spillover=0.5)
    >>> print(egoreport.detectable_effect("spillover", **trial).round(3))
    -0.09

    When a risk ratio is analysed, the result is its log:

    >>> effect = egoreport.detectable_effect("spillover", analysis_scale="risk_ratio", **trial)
    >>> print(np.exp(effect).round(2))
    0.55
    """
    if read_test(test) not in ONE_EFFECT_TESTS:
        raise InputError(f"The {test} test is about two effects. Use detectable_scale.")
    given = {**design, "networks": networks}
    return _solve(detectable.detectable_effect, test, given, effects="optional")


@_takes_design
def detectable_scale(test: str, *, networks: ArrayLike, **design: Any) -> Array:
    """Return the factor on both planned effects at which a test has the target power.

    Parameters
    ----------
    test : {"individual", "spillover", "overall", "joint", "conjunctive"}
        The test.
    networks : array_like
        The number of networks in both arms together. It need not be whole.
    **design
        The trial, in the same keywords as for `required_networks`.

    Returns
    -------
    float or numpy.ndarray
        The factor, or NaN where none will do. It multiplies the effects on the scale of the
        analysis, which is the log of a ratio. With a margin, it multiplies the distance from the
        margin to the effect.

    Examples
    --------
    With 100 networks, both effects would have to be 39% larger than planned:

    >>> import egoreport
    >>> trial = dict(individual=-0.35, spillover=-0.35, icc=0.1, members=2)
    >>> print(egoreport.detectable_scale("conjunctive", networks=100, **trial).round(2))
    1.39
    """
    return _solve(detectable.detectable_scale, test, {**design, "networks": networks})


@_takes_design
def required_members(
    test: str, *, networks: ArrayLike, whole: bool = False, **design: Any
) -> Array:
    """Return the fewest members in each network with which a test has the target power.

    Parameters
    ----------
    test : {"individual", "spillover", "overall", "joint", "conjunctive"}
        The test.
    networks : array_like
        The number of networks in both arms together. It need not be whole.
    whole : bool, default False
        Return the smallest whole number. The result is whole in any case where no real number
        is defined, which is with losses, ``member_recruitment`` or ``small_sample``.
    **design
        The trial, in the same keywords as for `required_networks`. It need not
        have ``members``, unless it has a ``design_effect`` in place of ``icc``.

    Returns
    -------
    float or numpy.ndarray
        The members that each index must name, in networks of equal size. It is 0 where any
        number will do, and ``inf`` where none up to 1,000 does.

    Examples
    --------
    >>> import egoreport
    >>> trial = dict(spillover=-0.35, icc=0.1, whole=True)
    >>> egoreport.required_members("spillover", networks=[20, 100, 200], **trial)
    array([inf,  3.,  1.])
    """

    def solve(name: Test, scenario: Scenario, total: Array) -> Array:
        found = members.solve_members(name, scenario, total)
        return np.where(
            scenario.has_loss | bool(whole or scenario.small_sample), found.whole, found.exact
        )

    measured, given = (
        str(design.get("measured")).lower(),
        {k for k, v in design.items() if v is not None},
    )
    if measured == "indexes":
        raise InputError('With measured="indexes", members play no part. Use required_networks.')
    if "icc" not in given and not (
        "design_effect" in given and given & {"members", "member_counts"}
    ):
        raise TypeError(
            "required_members needs the keyword 'icc', or 'design_effect' with the 'members' at "
            "which it holds."
        )
    # The planned size plays no part, so any that is possible will stand in.
    size = (
        {}
        if "member_counts" in design
        else {"members": MAX_MEMBERS if measured == "members" else 1}
    )
    return _solve(solve, test, {**size, **design, "networks": networks}, block=_BLOCK // 10)


@_takes_design
def optimal_allocation(test: str, **design: Any) -> Array:
    """Return the allocation with which a test needs the fewest networks.

    Parameters
    ----------
    test : {"individual", "spillover", "overall", "joint", "conjunctive"}
        The test.
    **design
        The trial, in the same keywords as for `required_networks`. The effects
        may be left out where they cannot change the answer.

    Returns
    -------
    float or numpy.ndarray
        The share of networks to randomise to the intervention. It is NaN where
        `required_networks` is.

    Examples
    --------
    >>> import egoreport
    >>> print(egoreport.optimal_allocation("individual", icc=0.1, members=2).round(2))
    0.61
    """

    def solve(name: Test, scenario: Scenario, _: Array) -> Array:
        best = allocation.optimal_allocation(name, scenario)
        if not scenario.has_ratio:
            return best
        networks = events.trusted_networks(
            name, scenario.vary(allocation=np.nan_to_num(best, nan=0.5))
        )
        return np.where(np.isnan(networks), np.nan, best)

    return _solve(solve, test, design, effects="if_they_matter")


def _solve(
    solver: Callable[[Test, Scenario, Array], Array],
    test: str,
    given: dict[str, Any],
    effects: Effects = "required",
    block: int = _BLOCK,
    has_target: bool = True,
) -> Array:
    name = read_test(test)
    arguments = read_arguments(name, given, effects, has_target)
    result = np.empty(arguments.shape)
    for scenario, positions in arguments.scenarios:
        for part in blocks(positions.size, block):
            at = positions[part]
            some = scenario.take(arguments.shape, at)
            result.flat[at] = solver(name, some, arguments.networks.flat[at])
    return result[()]
