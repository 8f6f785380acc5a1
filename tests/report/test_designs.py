"""A house style is used only for the designs that it was written for."""

import shutil

import pytest

import egoreport
from egoreport import compat
from egoreport.errors import InputError
from egoreport.files import report_templates, templates_folder
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import make_plan
from egoreport.report.designs import DESIGNS, SINCE_FROZEN, declared, refuse_undescribed
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import BINARY, DATA, EVENT_TIME, MEMBERS_ONLY, RISK_RATIO, study, toml

RELEASED = DATA / "released" / "templates"
HOUSEHOLD = toml(MEMBERS_ONLY, design={"treated": "members"})
OTHER = "[[other_outcomes]]\nsd = 1\nicc = 0.1\nindividual = 0.3\nspillover = 0.3\n"
STUDIES = {
    "measured": toml(design={"measured": "members"}, effects={"individual": None}),
    "treated": toml(design={"treated": "networks"}),
    "index_outcome": toml(index_outcome={"variance": 2}),
    "ratios": toml(BINARY, analysis={"scale": "risk_ratio"}),
    "visits": toml(visits={"count": 2, "correlation": 0.5}),
    "arms": toml(design={"arms": 3}),
    "other_outcomes": toml() + OTHER,
    "interim": toml(interim={"looks": 2}),
    "simulated_size": toml(simulation={"size": True}),
}


@pytest.mark.parametrize("design", STUDIES)
def test_the_released_templates_are_refused_for_each_later_design(design, tmp_path):
    (tmp_path / "study.toml").write_text(STUDIES[design])
    with pytest.raises(InputError, match=rf"summary\.html does not describe: {design}\n"):
        egoreport.build_report(tmp_path / "study.toml", tmp_path / "out", templates=RELEASED)
    assert not (tmp_path / "out").exists()


def test_the_refusal_names_only_the_files_that_could_be_false(cli, tmp_path):
    (tmp_path / "study.toml").write_text(HOUSEHOLD)
    run = cli("build", "study.toml", "--templates", RELEASED)
    assert run.status == 2
    assert "design.html does not describe: measured and treated" in run.err
    assert not [name for name in ("title.html", "report.css", "report.html") if name in run.err]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("house.css", "h1 { color: red }"),
        ("title.html", "<h1>Our unit</h1>"),
        ("design.html", ""),
        ("design.html", '<div class="ours">{% include "egoreport/design.html" %}</div>'),
        ("design.html", "{# describes: measured, treated #}<p>Contacts are treated.</p>"),
    ],
)
def test_a_file_that_cannot_be_false_or_that_declares_the_design_is_used(name, text, tmp_path):
    household = egoreport.parse_study(HOUSEHOLD)
    (tmp_path / name).write_text(text)
    refuse_undescribed(household, Loader(tmp_path))
    (tmp_path / "inputs.html").write_text("{# describes: measured #}<p>Nobody is treated.</p>")
    with pytest.raises(InputError, match=r"files:\n.*inputs\.html does not describe: treated\nDel"):
        refuse_undescribed(household, Loader(tmp_path))


def test_the_packages_templates_declare_only_designs_that_exist():
    texts = [(templates_folder() / name).read_text("utf-8") for name in report_templates()]
    assert set().union(*map(declared, texts)) == set(DESIGNS)


def test_any_one_released_file_still_works_among_the_packages_own(tmp_path):
    read = study(design={"members_sd": 1}, loss={"members": 0.1}, costs={"per_index": 9})
    appendix = make_appendix(make_plan(read), no_progress)
    for path in sorted(RELEASED.glob("*.html")):
        (house := tmp_path / path.stem).mkdir()
        shutil.copy(path, house)
        refuse_undescribed(read, loader := Loader(house))
        text = Renderer(appendix, Figures(appendix), loader).text()
        assert f">{appendix.plan.enrolment.networks}</span> networks" in text, path.name


SINCE = {
    "effect_forms": [
        BINARY,
        {"effects": {"individual": 0.5, "spillover": 0.4, "scale": "efficacy"}},
    ],
    "risk_times": [EVENT_TIME, {"outcome": {"dropout": 0.1, "dropout_time": 2}}],
    "unused_figures": [{"outcome": {"variance": None}, "effects": {"scale": "standardised"}}],
    "design_effect": [MEMBERS_ONLY, {"outcome": {"icc": None, "design_effect": 1.2}}],
    "recruitment": [{"recruitment": {"members": 0.5}}],
    "inflation": [{"design": {"inflation": 1.1, "inflation_reason": "clinics"}}],
    "adherence": [{"adherence": {"intervention": 0.8}}],
    "margins": [{"effects": {"spillover_margin": 0.1}}],
    "fading": [{"visits": {"count": 2, "correlation": 0.5, "cluster_autocorrelation": 0.8}}],
    "small_ratios": [RISK_RATIO, MEMBERS_ONLY, {"design": {"small_sample": True}}],
    "arm_names": [{"design": {"arms": 3}, "study": {"intervention": ["one drug", "another"]}}],
}


@pytest.mark.parametrize("design", SINCE_FROZEN)
def test_a_house_style_of_release_0_2_0_is_refused_for_each_design_since(design, tmp_path):
    read = study(*SINCE[design])
    (tmp_path / "title.html").write_text("<h1>Our unit</h1>")
    refuse_undescribed(read, Loader(tmp_path))
    shutil.copy(compat.TEMPLATES / "design.html", tmp_path)
    with pytest.raises(InputError, match=f"earlier release, and does not describe: {design}\\."):
        refuse_undescribed(read, Loader(tmp_path))


def test_a_file_of_this_release_is_refused_for_a_design_that_it_does_not_list(tmp_path):
    read, path = study(*SINCE["margins"]), tmp_path / "inputs.html"
    shutil.copy(templates_folder() / "inputs.html", path)
    refuse_undescribed(read, Loader(tmp_path))
    path.write_text(path.read_text("utf-8").replace(" margins", ""), "utf-8")
    with pytest.raises(InputError, match=r"inputs\.html does not describe: margins"):
        refuse_undescribed(read, Loader(tmp_path))
