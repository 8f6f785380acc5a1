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
            get_args(Treated), "people treated", "Who gets the intervention. It sets the words."
        ),
    ] = "indexes"
    members: Annotated[
        float | None,
        number(
            "number of members",
            "Named by each index, or their mean.",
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
            "The SD of that number, if sizes vary.",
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
            "The largest network's members.",
            name="members_max",
            only_if=[when.members_measured, _NO_COUNTS],
        ),
    ] = None
    member_counts: Annotated[
        tuple[tuple[int, float], ...],
        fields.key(
            "networks of each size",
            "In place of members: the networks of each size, as in { 1 = 42, 2 = 30 }.",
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
            "The intervention's share of a comparison's networks.",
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
            "The intervention arms and one shared control.",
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
        int, whole(1, 2, "number of sides", "One- or two-sided tests.", name="sides")
    ] = 2
    small_sample: Annotated[
        bool,
        flag(
            "use of small-sample tests",
            "t and F tests, for under about 30 networks.",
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
        float, _loss("network_loss", "loss of networks", "The share of networks lost whole.")
    ] = 0.0
    indexes: Annotated[
        float,
        _loss(
            "index_loss",
            "loss of indexes",
            "The share of the other indexes lost.",
            when.indexes_measured,
        ),
    ] = 0.0
    members: Annotated[
        float,
        _loss(
            "member_loss",
            "loss of members",
            "The share of the other members lost.",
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
            "Whether a whole network gets the intervention or not, or each person decides.",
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
            "A number of equal steps, the final look included, or a list of shares or counts.",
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
        float, number("cost of an index", "To enrol and follow one index.", _MONEY)
    ] = 0.0
    per_member: Annotated[
        float,
        number(
            "cost of a member",
            "To enrol and follow one member.",
            _MONEY,
            only_if=[when.members_enrolled],
        ),
    ] = 0.0
    per_intervention: Annotated[
        float, number("cost of the intervention", "To deliver it to one network.", _MONEY)
    ] = 0.0
    currency: Annotated[str | None, text("currency", "Such as USD.")] = None
    max_members: Annotated[
        int | None,
        whole(
            1,
            MAX_MEMBERS,
            "most members to cost",
            "The most an index could name.",
            only_if=[when.members_can_vary],
        ),
    ] = None
    budget: Annotated[
        float | None, number("budget", "The most that can be spent.", (1e-6, 1e15))
    ] = None
    source: Annotated[str | None, text("source of the costs", _COMES_FROM)] = None
