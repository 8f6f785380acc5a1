"""The exceptions that egoreport raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """What is wrong with one key or argument, and what to do. ``key`` is empty if it is no one's.

    Without a ``remedy``, the first sentence of ``cause`` is the cause and the rest is the remedy.
    """

    key: str
    cause: str
    remedy: str = ""
    line: int | None = None

    def __post_init__(self) -> None:
        if not self.remedy and ". " in self.cause:
            cause, _, remedy = self.cause.partition(". ")
            object.__setattr__(self, "cause", f"{cause}.")
            object.__setattr__(self, "remedy", remedy)

    @property
    def message(self) -> str:
        """The cause and the remedy together."""
        return f"{self.cause} {self.remedy}".rstrip()


class EgoreportError(Exception):
    """The root of every error that egoreport raises. Its text names the cause and the remedy.

    Examples
    --------
    >>> import egoreport
    >>> try:
    ...     egoreport.plan("absent.toml")
    ... except egoreport.EgoreportError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(EgoreportError, ValueError):
    """A file, argument or template that the user must fix. It is also a ValueError.

    Attributes
    ----------
    problems : list
        Every problem, in the order of the file. Each has a ``cause``, a ``remedy``, a ``key`` and
        a ``line``. The key is empty if the problem is not that of one key. The line is None for a
        mapping, an argument or a missing key.

    Examples
    --------
    >>> import egoreport
    >>> try:
    ...     egoreport.parse_study("design.power = 80")
    ... except egoreport.InputError as error:
    ...     problem = error.problems[0]
    >>> problem.key, problem.line, problem.remedy
    ('design.power', 1, 'If you mean 80%, write 0.80.')
    """

    def __init__(self, *args: object, problems: Iterable[Problem] = ()) -> None:
        super().__init__(*args)
        self.problems = list(problems) or [Problem("", str(self))]


class MissingDependencyError(EgoreportError):
    """A job needs something that is not installed, and the text says what to install.

    That is one of the package's extras, or for a PDF either Pango or a browser.

    Examples
    --------
    >>> import egoreport
    >>> issubclass(egoreport.MissingDependencyError, egoreport.EgoreportError)
    True
    """


def missing_extra(job: str, extra: str) -> MissingDependencyError:
    """Return the error for a job that needs one of the package's optional extras."""
    return MissingDependencyError(
        f"{job} needs the '{extra}' extra, egoreport[{extra}]. "
        f'In a copy of egoreport\'s source, run: pip install ".[{extra}]"'
    )
