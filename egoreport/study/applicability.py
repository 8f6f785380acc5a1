"""Which keys mean nothing in a study, and why. A file that has one is refused; a form hides it."""

from collections.abc import Sequence

from egoreport.study.conditions import Condition
from egoreport.study.others import other_studies
from egoreport.study.problems import Problem
from egoreport.study.schema import DECLARED, TABLES, Study


def inapplicable(study: Study) -> dict[str, str]:
    """Return the reason for each table and ``table.key`` that does not apply, given or not."""
    reasons = own_inapplicable(study)
    for table in reasons.keys() & TABLES:
        reasons |= {f"{table}.{key}": reasons[table] for key in TABLES[table].model_fields}
    for other in other_studies(study):
        found = own_inapplicable(other.study).items()
        problems = (other.in_file(Problem(*each)) for each in found if each[0] in other.keys)
        reasons |= {problem.key: problem.message for problem in problems}
    return reasons


def own_inapplicable(study: Study) -> dict[str, str]:
    """Return the first reason for each key, leaving out other outcomes and a whole table's keys."""

    def unmet(conditions: Sequence[Condition], table: str) -> str | None:
        return next(filter(None, (condition(study, table) for condition in conditions)), None)

    reasons = {name: why for name, table in TABLES.items() if (why := unmet(table.only_if, name))}
    for key, declared in DECLARED.items():
        table = key.partition(".")[0]
        if table not in reasons and (why := unmet(declared.only_if, table)):
            reasons[key] = why
    return reasons
