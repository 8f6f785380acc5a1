"""The tables that say how the trial is run."""

from typing import Annotated, Any, get_args

from egoreport.study import conditions as when
from egoreport.study import fields, values
from egoreport.study.fields import Table, choice, flag, number, text, whole
from egoreport.vocabulary import (
    ACRONYMS,
    ALLOCATION_LIMITS,
    LOSS_LIMITS,
    MAX_ARMS,
    MAX_LOOKS,
    MAX_MEMBERS,
    MIN_ARM,
    TESTS,
    Decider,
    Measured,
    Model,
    Multiplicity,
    Spending,
    Test,
    Treated,
)

NETWORKS = (2 * MIN_ARM, 10**9)
_MONEY = (0, 1e15)
_COMES_FROM = "Where these figures come from."
_NO_COUNTS = when.absent(
    "design.member_counts", "design.member_counts already gives the sizes. Remove one."
)
_HAS_ADHERENCE = when.given(
    "adherence", "needs the planned adherence. Add an [adherence] table, or remove it."
)


class Design(Table):
    """The networks, the randomisation and the tests."""

    measured: Annotated[
        Measured,
        choice(
            get_args(Measured), "people measured", "Whose outcome is recorded.", name="measured"
        ),
    ] = "both"
    treated: Annotated[
        Treated,
        choice(
            get_args(Treated),
            "people treated",
            "Who gets the intervention. This changes the report's words, and no number.",
        ),
    ] = "indexes"
    members: Annotated[
        float | None,
        number(
            "number of members",
            "How many members each index names, on average.",
            (0.01, MAX_MEMBERS),
            name="members",
            axis=[when.members_can_vary],
            only_if=[_NO_COUNTS],
        ),
    ] = None
    members_sd: Annotated[
        float,
        number(
            "SD of members",
            "The SD of the number of members, if it varies between networks.",
            (0, MAX_MEMBERS),
            name="members_sd",
            idle=0,
            only_if=[when.members_measured, _NO_COUNTS],
        ),
    ] = 0.0
    members_max: Annotated[
        int | None,
        whole(
            1,
            MAX_MEMBERS,
            "most members",
            "The most members in any network. By default it is the mean plus 5 SDs, rounded up.",
            name="members_max",
            only_if=[when.members_measured, _NO_COUNTS],
        ),
    ] = None
    member_counts: Annotated[
        tuple[tuple[int, float], ...],
        fields.key(
            "networks of each size",
            "How many networks have each number of members, as in { 1 = 42, 2 = 30 }. Only the "
            "proportions matter.",
            values.member_counts,
            {"name": "member_counts", "only_if": [when.members_measured]},
            type="object",
            additionalProperties={"type": "number", "minimum": 0},
        ),
    ] = ()
    allocation: Annotated[
        float,
        number(
            "allocation",
            "The share of networks randomised to the intervention. With more arms, it is the "
            "share in one comparison with control.",
            ALLOCATION_LIMITS,
            name="allocation",
            axis=True,
        ),
    ] = 0.5
    alpha: Annotated[
        float, number("alpha", "The chance of a false positive.", (1e-12, 0.5), name="alpha")
    ] = 0.05
    power: Annotated[
        float,
        number(
            "target power",
            "The chance of detecting the planned effects.",
            (1e-6, 0.999999),
            name="power",
            is_share=True,
        ),
    ] = 0.8
    primary: Annotated[
        Test, choice(TESTS, "primary test", "The test that sets the size.", ACRONYMS)
    ] = "conjunctive"
    model: Annotated[
        Model,
        choice(
            get_args(Model),
            "model",
            "Separate compares indexes with indexes and members with members, and is recommended. "
            "Pooled assumes that untreated indexes and members are alike.",
            name="model",
        ),
    ] = "pooled"
    networks: Annotated[
        int | None,
        whole(
            *NETWORKS,
            "fixed number of networks",
            "A fixed total over all arms, instead of solving for it.",
            if_share="The share of networks lost goes under [loss].",
            name="networks",
            keyword=False,
            axis=[when.always],
            only_if=[when.size_not_simulated],
        ),
    ] = None
    arms: Annotated[
        int,
        whole(
            2,
            MAX_ARMS,
            "number of arms",
            "The number of arms, including the one control arm.",
            name="arms",
            keyword=False,
        ),
    ] = 2
    multiplicity: Annotated[
        Multiplicity,
        choice(
            get_args(Multiplicity),
            "allowance for multiplicity",
            "Whether alpha is divided among the comparisons and the primary outcomes.",
            only_if=[when.several_comparisons],
        ),
    ] = "bonferroni"
    sides: Annotated[
        int,
        whole(
            1,
            2,
            "number of sides",
            "2 for two-sided tests, or 1 for tests in the direction of the planned effects.",
            name="sides",
        ),
    ] = 2
    small_sample: Annotated[
        bool,
        flag(
            "use of small-sample tests",
            "Whether to use t and F tests, which a trial of under about 30 networks needs.",
            name="small_sample",
        ),
    ] = False
    inflation: Annotated[
        float,
        number(
            "inflation",
            "A factor on the size, for what this method does not model, such as clinics.",
            (1, 100),
            name="inflation",
            idle=1,
        ),
    ] = 1.0
    inflation_reason: Annotated[
        str | None,
        text(
            "reason for the inflation",
            'It completes "The size is inflated to allow for …".',
            only_if=[
                when.given(
                    "design.inflation",
                    "explains an inflation, and there is none. Add design.inflation, or remove it.",
                )
            ],
        ),
    ] = None
    source: Annotated[str | None, text("source of the network sizes", _COMES_FROM)] = None


def _loss(name: str, title: str, help: str, *only_if: when.Condition) -> Any:
    return number(
        title, help, LOSS_LIMITS, name=name, axis=True, is_share=True, idle=0, only_if=only_if
    )


class Loss(Table):
    """The shares with no outcome at follow-up."""

    networks: Annotated[
        float,
        _loss(
            "network_loss",
            "loss of networks",
            "The share of networks in which nobody is followed up.",
        ),
    ] = 0.0
    indexes: Annotated[
        float,
        _loss(
            "index_loss",
            "loss of indexes",
            "The share of indexes with no outcome, in the networks that remain.",
            when.indexes_measured,
        ),
    ] = 0.0
    members: Annotated[
        float,
        _loss(
            "member_loss",
            "loss of members",
            "The share of members with no outcome, in the networks that remain.",
            when.members_measured,
        ),
    ] = 0.0
    source: Annotated[str | None, text("source of the losses", _COMES_FROM)] = None


class Recruitment(Table):
    """The shares who agree to take part, before randomisation."""

    members: Annotated[
        float,
        number(
            "recruitment of members",
            "The share of the members named who enrol.",
            (0.01, 1),
            name="member_recruitment",
            axis=[when.members_measured],
            guess=True,
            is_share=True,
            idle=1,
            only_if=[when.members_enrolled],
        ),
    ] = 1.0
    indexes: Annotated[
        float,
        number(
            "recruitment of indexes",
            "The share of the indexes approached who enrol.",
            (0.001, 1),
            name="index_recruitment",
            keyword=False,
            is_share=True,
        ),
    ] = 1.0
    source: Annotated[str | None, text("source of the recruitment", _COMES_FROM)] = None


class Adherence(Table):
    """Who in each arm gets the intervention. The effects are those under full adherence."""

    intervention: Annotated[
        float,
        number(
            "adherence",
            "The share of the intervention arm that gets the intervention.",
            (0.01, 1),
            name="adherence",
            axis=[_HAS_ADHERENCE],
            guess=True,
            is_share=True,
        ),
    ] = 1.0
    contamination: Annotated[
        float,
        number(
            "contamination",
            "The share of the control arm that gets the intervention.",
            (0, 0.99),
            name="contamination",
            axis=[_HAS_ADHERENCE],
            guess=True,
            is_share=True,
        ),
    ] = 0.0
    by: Annotated[
        Decider,
        choice(
            get_args(Decider),
            "unit of adherence",
            "Whether a whole network adheres or fails to adhere together, or each person decides.",
            name="adherence_by",
            only_if=[when.members_measured],
        ),
    ] = "network"
    source: Annotated[str | None, text("source of the adherence", _COMES_FROM)] = None


class Interim(Table):
    """Interim looks, at which the trial may stop for efficacy."""

    only_if = (when.one_information,)

    looks: Annotated[
        tuple[float, ...],
        fields.key(
            "looks",
            "The number of equally spaced looks, including the final analysis. Or a list of when "
            "they fall, such as [0.5, 0.75, 1] or [60, 120, 180].",
            values.looks,
            anyOf=[
                {"type": "integer", "minimum": 2, "maximum": MAX_LOOKS},
                {"type": "array", "items": {"type": "number"}, "maxItems": MAX_LOOKS},
            ],
        ),
    ] = ()
    spending: Annotated[
        Spending,
        choice(
            get_args(Spending),
            "spending function",
            "O'Brien-Fleming spends little alpha early. Pocock stops sooner, and needs more.",
            {"o'brien_fleming": "obrien_fleming", "o’brien_fleming": "obrien_fleming"},
        ),
    ] = "obrien_fleming"


class Costs(Table):
    """What the trial costs."""

    per_index: Annotated[
        float, number("cost of an index", "The cost of enrolling and following one index.", _MONEY)
    ] = 0.0
    per_member: Annotated[
        float,
        number(
            "cost of a member",
            "The cost of enrolling and following one member.",
            _MONEY,
            only_if=[when.members_enrolled],
        ),
    ] = 0.0
    per_intervention: Annotated[
        float,
        number("cost of the intervention", "The cost of the intervention for one network.", _MONEY),
    ] = 0.0
    currency: Annotated[
        str | None, text("currency", "A label for the costs, such as USD or £.")
    ] = None
    max_members: Annotated[
        int | None,
        whole(
            1,
            MAX_MEMBERS,
            "most members to cost",
            "The most members to try in the search for the cheapest design. By default it is 30, "
            "or more if the planned networks are larger.",
            only_if=[when.members_can_vary],
        ),
    ] = None
    budget: Annotated[
        float | None,
        number(
            "budget",
            "With a budget, the report gives the most powerful design that it buys.",
            (1e-6, 1e15),
        ),
    ] = None
    source: Annotated[str | None, text("source of the costs", _COMES_FROM)] = None
