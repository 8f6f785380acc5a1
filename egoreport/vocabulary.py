"""The names and limits that every layer shares. Imports nothing numeric."""

from collections.abc import Callable
from typing import Literal, get_args

Test = Literal["individual", "spillover", "overall", "joint", "conjunctive"]
Model = Literal["pooled", "separate"]
Role = Literal["index", "member"]
Measured = Literal["both", "members", "indexes"]
Treated = Literal["indexes", "members", "networks"]
Spending = Literal["obrien_fleming", "pocock"]
Decider = Literal["network", "person"]
Multiplicity = Literal["bonferroni", "none"]
Solve = Literal["networks", "power", "detectable", "members"]
Format = Literal["html", "pdf", "docx"]
TextFormat = Literal["text", "markdown", "latex"]
PdfEngine = Literal["weasyprint", "browser"]

TESTS: tuple[Test, ...] = get_args(Test)
ONE_EFFECT_TESTS: tuple[Test, ...] = ("individual", "spillover", "overall")
SOLVES: tuple[Solve, ...] = get_args(Solve)
FORMATS: tuple[Format, ...] = get_args(Format)
TEXT_FORMATS: tuple[TextFormat, ...] = get_args(TextFormat)
PDF_ENGINES: tuple[PdfEngine, ...] = get_args(PdfEngine)
ROLES: dict[Measured, tuple[Role, ...]] = {
    "both": ("index", "member"),
    "members": ("member",),
    "indexes": ("index",),
}
# The effect on each role, which is also the name of its test.
EFFECT_ON: dict[Role, Test] = {"index": "individual", "member": "spillover"}
ACRONYMS: dict[str, Test] = {
    "hie": "individual",
    "hspe": "spillover",
    "hoe": "overall",
    "hispj": "joint",
    "hispc": "conjunctive",
}

VERSION = "0.3.0"
FORMAT_VERSION = 1
MAX_MEMBERS = 1000
MIN_ARM = 2
MAX_ARMS = 10
MAX_OUTCOMES = 20
MAX_LOOKS = 10
MAX_VISITS = 100

Limits = tuple[float, float]
ALLOCATION_LIMITS: Limits = (0.001, 0.999)
ICC_LIMITS: Limits = (0, 0.999999)
LOSS_LIMITS: Limits = (0, 0.95)
VARIANCE_LIMITS: Limits = (1e-100, 1e100)

# Called with what is being done, the units finished and the units in all.
Progress = Callable[[str, int, int], None]


def tests_of(
    measured: Measured, *, one_outcome: bool, monitored: bool, margin: bool
) -> tuple[Test, ...]:
    """Return the tests that a design has. ``monitored`` means that it has interim looks."""
    if measured != "both":
        return (EFFECT_ON[ROLES[measured][0]],)
    absent = {"overall": margin or not one_outcome, "joint": margin or monitored}
    return tuple(test for test in TESTS if not absent.get(test))


def no_progress(task: str, done: int, total: int) -> None:
    """Ignore a progress report."""
