"""A house style is used only for the designs that it was written for."""

import re
import shutil

import pytest

import egoreport
from egoreport.errors import InputError
from egoreport.files import report_templates, templates_folder
from egoreport.outcomes import TYPES
from egoreport.planning.appendix.numbers import make_appendix
from egoreport.planning.plan import make_plan
from egoreport.report.designs import DESIGNS, SINCE_FROZEN, declared, refuse_undescribed
from egoreport.report.figures import Figures
from egoreport.report.loader import Loader
from egoreport.report.rendering import Renderer
from egoreport.vocabulary import no_progress
from tests.helpers import BINARY, DATA, ROOT, study, toml

RELEASED = DATA / "released" / "templates"
HOUSEHOLD = ROOT / "sample_inputs" / "household_prophylaxis.toml"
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


def test_the_refusal_names_only_the_files_that_could_be_false(cli):
    run = cli("build", HOUSEHOLD, "--templates", RELEASED)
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
    household = egoreport.read_study(HOUSEHOLD)
    (tmp_path / name).write_text(text)
    refuse_undescribed(household, Loader(tmp_path))
    (tmp_path / "inputs.html").write_text("{# describes: measured #}<p>Nobody is treated.</p>")
    with pytest.raises(InputError, match=r"files:\n.*inputs\.html does not describe: treated\nDel"):
        refuse_undescribed(household, Loader(tmp_path))


def test_the_packages_templates_declare_only_designs_that_exist():
    texts = [(templates_folder() / name).read_text("utf-8") for name in report_templates()]
    assert set().union(*map(declared, texts)) == set(DESIGNS) - set(SINCE_FROZEN)


def test_any_one_released_file_still_works_among_the_packages_own(tmp_path):
    read = study(design={"members_sd": 1}, loss={"members": 0.1}, costs={"per_index": 9})
    appendix = make_appendix(make_plan(read), no_progress)
    for path in sorted(RELEASED.glob("*.html")):
        (house := tmp_path / path.stem).mkdir()
        shutil.copy(path, house)
        refuse_undescribed(read, loader := Loader(house))
        text = Renderer(appendix, Figures(appendix), loader).text()
        assert f">{appendix.plan.enrolment.networks}</span> networks" in text, path.name


def test_every_type_of_outcome_has_the_same_phrases():
    texts = [(templates_folder() / f"outcomes/{name}.html").read_text("utf-8") for name in TYPES]
    needed = {"kind", "quantity", "measure", "size", "effect", "assumed", "distribution"}
    for text in texts:
        assert set(re.findall(r"macro (\w+)", text)) >= needed | {"analysis", "rows", "target"}
