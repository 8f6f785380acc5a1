"""The keys that more than one type of outcome has."""

from egoreport.outcomes.base import Key
from egoreport.vocabulary import VARIANCE_LIMITS

VARIANCE = Key(
    "variance",
    "variance",
    "The outcome's total variance under control: between plus within networks.",
    VARIANCE_LIMITS,
)
CONTROL_RISK = Key(
    "control_risk",
    "control risk",
    "The chance of the outcome under control; for a time to event, within risk_time.",
    (1e-6, 0.999999),
)
CONTROL_RATE = Key(
    "control_rate",
    "control rate",
    "Events for each person in one unit of time, under control; for a time to event, the hazard.",
    (1e-9, 1e9),
)
FOLLOW_UP = Key(
    "follow_up",
    "follow-up",
    "The time that a count covers at each visit. For a time to event, how long people are "
    "followed: one time, or [shortest, longest].",
    (1e-6, 1e6),
    kind="span",
)
TIME_UNIT = Key(
    "time_unit",
    "unit of time",
    "The unit of time, such as year or month.",
    kind="text",
    default="year",
    keyword=False,
    guess=False,
)
