"""What release 0.2.0's templates call tests, effects and groups. They know no terms."""

from egoreport.vocabulary import Test, Treated

_BY_ROLE: dict[Test, str] = {"individual": "index", "spillover": "member"}


def name_of_test(test: Test, treated: Treated) -> str:
    """Return the word that comes before "test": spillover, or else member."""
    return test if treated == "indexes" else _BY_ROLE.get(test, test)


def name_of_effect(test: Test, treated: Treated) -> str:
    """Return "spillover effect", or else "effect on members"."""
    if treated == "indexes" or test not in _BY_ROLE:
        return f"{test} effect"
    return "effect on indexes" if test == "individual" else "effect on members"


def name_of_group(group: str, treated: Treated) -> str:
    """Return the people in one of the groups of a plan's expected events."""
    arm, _, people = group.partition("_")
    if not people or arm == "control":
        return group.replace("_", " ")
    return f"treated {people}" if treated in (people, "networks") else f"intervention-arm {people}"
