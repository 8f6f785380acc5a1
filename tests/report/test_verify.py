import hashlib
import io
import json
import re
from functools import cache

import pytest
from pypdf import PdfReader, PdfWriter

import egoreport
from egoreport.report import verify
from egoreport.report.pdf.reading import attached_study
from egoreport.report.proof import coverage
from egoreport.report.proof.markup import blocks_in
from egoreport.vocabulary import no_progress
from tests.helpers import DATA, MINIMAL, statement, toml, words
from tests.released.snapshots import kept_file
from tests.report.pdfs import attached, blank_page, repack, typeset, with_each_table_changed

FORMAT_1 = DATA / "format1"


def once_a_study(function, study_of):
    known = {}

    def remembered(given, progress, **options):
        if (key := (study_of(given).source.data, *options.items())) not in known:
            known[key] = function(given, progress, **options)
        return known[key]

    return remembered


PLANNED = once_a_study(verify.reported_plan, lambda study: study)
PRINTED = once_a_study(verify.report_text, lambda plan: plan.study)


@cache
def minimal_html():
    html = PRINTED(PLANNED(egoreport.read_study(MINIMAL), no_progress), no_progress)
    return re.sub("<img[^>]*>", "", html)


@pytest.fixture(autouse=True)
def recompute_each_study_once(monkeypatch):
    monkeypatch.setattr(verify, "reported_plan", PLANNED)
    monkeypatch.setattr(verify, "report_text", PRINTED)


@pytest.fixture
def original(built):
    return built(MINIMAL) / "report.pdf"


@pytest.fixture(scope="module")
def forgery():
    """Return pages with a number changed in every table, their HTML, and what was changed."""
    html, changed = with_each_table_changed(minimal_html())
    assert len(changed) > 3
    return typeset(html), html, changed


def with_proof(files, **changes):
    return files | {"proof.json": json.dumps(json.loads(files["proof.json"]) | changes).encode()}


def unnamed(changed, differences):
    return [
        (table, number)
        for table, number in changed
        if not any(
            f"{' '.join(table.split())}," in line and re.search(f"printed [-+]?{number},", line)
            for line in differences
        )
    ]


def test_an_intact_report_is_verified_whole_with_its_versions(cli, original, tmp_path):
    again = repack([original], attached(original), tmp_path / "saved again.pdf")
    run = cli("verify", again)
    assert run.status == 0
    assert f"Built with egoreport {egoreport.__version__}, python" in run.out
    assert run.out.split()[0] == "Verified."
    verdict = egoreport.verify_report(again)
    assert (verdict["complete"], verdict["unchecked"], verdict["other_pages"]) == (True, [], 0)
    assert attached_study(again) == MINIMAL.read_bytes()


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("study.toml", b"0.10", b"0.30", "enrolment.networks: attached 196, recomputed"),
        ("study.toml", b"[design]", b"# note\n[design]", "its SHA-256 is"),
        ("study.toml", b"icc", b"ic", "cannot be recomputed"),
        ("results.json", b'"networks": 196', b'"networks": 190', "attached 190, recomputed 196"),
        ("results.json", b"179.40", b"179.41", "individual.required_networks_exact"),
        ("results.json", b"{", b"[", "not a set of results"),
    ],
)
def test_an_altered_attachment_fails(cli, original, tmp_path, name, old, new, expected):
    files = attached(original)
    assert old in files[name]
    files[name] = files[name].replace(old, new)
    run = cli("verify", repack([original], files, tmp_path / "altered.pdf"))
    assert run.status == 1
    assert expected in run.out


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            r'(randomise\s+<span data-value="networks">)196',
            r"\g<1>150",
            "printed 150, recomputed 196",
        ),
        (r'(<b><span data-value="networks">)196', r"\g<1>1196", "key-figures"),
        ("We will randomise", "We will not randomise", "not as it was built"),
    ],
)
def test_an_altered_page_one_fails(cli, original, tmp_path, old, new, expected):
    html, count = re.subn(old, new, minimal_html().partition('<h2 id="design">')[0])
    assert count
    forged = repack([typeset(html)], attached(original), tmp_path / "forged.pdf")
    run = cli("verify", forged, "--json")
    differences = json.loads(run.out)["differences"]
    assert run.status == 1
    assert differences["study"] == differences["results"] == []
    assert expected in " ".join(differences["statement"])


@pytest.mark.parametrize("record", ["kept", "forged too", "of another release"])
def test_a_changed_number_in_any_table_is_named(original, forgery, tmp_path, record):
    pages, html, changed = forgery
    changes = {
        "kept": {},
        "forged too": {"blocks": [block.model_dump() for block in blocks_in(html)]},
        "of another release": {"edition": "earlier"},
    }
    files = with_proof(attached(original), **changes[record])
    verdict = egoreport.verify_report(repack([pages], files, tmp_path / "forged.pdf"))
    assert not verdict["matches"]
    assert unnamed(changed, verdict["differences"]["tables"]) == []
    assert len(verdict["differences"]["tables"]) == len(changed)
    assert verdict["differences"]["text"] == []


def test_a_house_styles_own_numbers_are_listed_as_not_recomputed(original, forgery, tmp_path):
    pages, html, changed = forgery
    blocks = [block.model_dump() for block in blocks_in(html)]
    files = with_proof(attached(original), blocks=blocks, house=True)
    verdict = egoreport.verify_report(repack([pages], files, tmp_path / "house.pdf"))
    assert verdict["differences"]["tables"] == []
    assert "not recomputed, because a house style" in verdict["unchecked"][0]
    assert re.findall(r"Table \d+", verdict["unchecked"][0]) == [words(t) for t, _ in changed]
    assert f"has {changed[0][1]}; this release has {changed[0][1][1:]}" in str(verdict)


def test_a_changed_page_is_not_verified_whatever_its_record_claims(cli, original, tmp_path):
    first, table, rest = minimal_html().partition("</table>")
    rest, ((_, number), *_) = with_each_table_changed(rest)
    pages = typeset(html := first + table + rest)
    blocks = [block.model_dump() for block in blocks_in(html)]
    files = with_proof(attached(original), blocks=blocks, edition="earlier")
    run = cli("verify", repack([pages], files, tmp_path / "forged.pdf"))
    assert (run.status, run.out.split()[:2]) == (0, ["Partly", "verified."])
    assert re.search(f"Page . has “.*{number}.*” where egoreport prints", run.out)


def test_an_intact_report_is_verified_whole_whatever_its_record_claims(original, tmp_path):
    files = with_proof(attached(original), edition="earlier", house=True, blocks=[])
    assert egoreport.verify_report(repack([original], files, tmp_path / "same.pdf"))["complete"]


def test_changed_words_are_quoted_and_the_report_is_only_partly_verified(cli, original, tmp_path):
    html, count = re.subn(r"(<h2[^>]*>.*?)Reproduction", r"\1Endorsement", minimal_html())
    html = html.replace("</main>", "<p>The board has approved this.</p></main>")
    assert count == 1
    run = cli("verify", repack([typeset(html)], attached(original), tmp_path / "new.pdf"), "--json")
    verdict = json.loads(run.out)
    assert (run.status, verdict["matches"], verdict["complete"]) == (0, True, False)
    _, heading, addition = verdict["unchecked"]
    assert re.search("has “.*Endorsement.*” where egoreport prints “.*Reproduction", heading)
    assert addition.endswith("adds “The board has approved this.”.")


@pytest.mark.usefixtures("blank_figures")
def test_a_number_typed_into_a_house_style_is_quoted(tmp_path):
    (house := tmp_path / "house").mkdir()
    (house / "title.html").write_text('{% include "egoreport/title.html" %}<p>Power is 99%.</p>')
    egoreport.build_report(MINIMAL, tmp_path, formats="pdf", templates=house)
    verdict = egoreport.verify_report(tmp_path / "report.pdf")
    assert (verdict["matches"], verdict["complete"]) == (True, False)
    assert "Power is 99%." in verdict["unchecked"][-1]


def test_a_report_verifies_under_a_release_with_other_words_and_tables(original, monkeypatch):
    later = minimal_html().replace("etworks ", "ouseholds ").replace(">Table ", ">Table 1")
    without_one = re.sub(
        r'<table(?:(?!</table>).)*"table-inputs".*?</table>', "", later, flags=re.S
    )
    monkeypatch.setattr(coverage, "edition", lambda: "later")
    for html, listed in ((later, 0), (without_one, 1)):
        monkeypatch.setattr(verify, "report_text", lambda *_, html=html: html)
        verdict = egoreport.verify_report(original)
        assert (verdict["matches"], verdict["complete"]) == (True, False)
        assert sum("not recomputed" in line for line in verdict["unchecked"]) == listed


def test_the_appendix_is_found_in_a_protocol_that_quotes_it(original, forgery, tmp_path):
    quoting = typeset(f"<html lang=en><p>{statement(minimal_html())}</p><p>{'0123abcd' * 8}</p>")

    def verdict(appendix):
        sources = [*[quoting] * 140, appendix, *[quoting] * 55]
        return egoreport.verify_report(repack(sources, attached(original), tmp_path / "all.pdf"))

    whole = verdict(original)
    assert (whole["complete"], whole["first_page"], whole["other_pages"]) == (True, 141, 195)
    differences = verdict(forgery[0])["differences"]["tables"]
    assert unnamed(forgery[2], differences) == []
    assert differences[0].startswith("page 141, Table 1")


def test_pages_may_be_stamped_turned_and_parted_by_blank_ones(original, tmp_path):
    stamp = typeset("<html lang=en><style>@page { margin: 3mm }</style>Page 143 of 200")
    writer, (stamp,) = PdfWriter(clone_from=original), PdfReader(io.BytesIO(stamp)).pages
    writer.pages[0].merge_page(stamp, over=False)
    writer.pages[0].rotate(90)
    writer.pages[1].rotate(180)
    for at in (3, 2):
        writer.insert_blank_page(612, 792, at)
    writer.write(tmp_path / "bound.pdf")
    verdict = egoreport.verify_report(tmp_path / "bound.pdf")
    assert verdict["matches"]
    assert "Page 143 of 200" in verdict["unchecked"][1]


def test_a_second_copy_that_differs_is_pointed_out(original, forgery, tmp_path):
    both = repack([forgery[0], original], attached(original), tmp_path / "both.pdf")
    (remark,) = egoreport.verify_report(both)["unchecked"]
    assert re.fullmatch("Page 1: .* another copy .* differs.", remark)


@pytest.mark.parametrize("algorithm", ["AES-128", "AES-256"])
def test_a_pdf_locked_only_against_editing_verifies(original, tmp_path, algorithm):
    writer = PdfWriter(clone_from=original)
    writer.encrypt("", "owner", permissions_flag=4, algorithm=algorithm)
    writer.write(tmp_path / "locked.pdf")
    assert egoreport.verify_report(tmp_path / "locked.pdf")["complete"]


def test_crlf_changes_the_hash_of_the_file_and_not_of_its_text(tmp_path, page_one):
    unix = toml().encode()
    (tmp_path / "s.toml").write_bytes(windows := unix.replace(b"\n", b"\r\n"))
    (page_one / "reproduction.html").unlink()
    egoreport.build_report(tmp_path / "s.toml", tmp_path, templates=page_one)
    of_text, of_file = (hashlib.sha256(data).hexdigest() for data in (unix, windows))
    text = words((tmp_path / "report.html").read_text("utf-8"))
    assert re.search(f"{of_file}.*of its text.*{of_text}", text)
    verdict = egoreport.verify_report(tmp_path / "report.pdf")
    assert (verdict["matches"], verdict["text_sha256"]) == (True, of_text)


def test_another_studys_attachments_do_not_fit_the_printed_page(original, tmp_path):
    swapped = repack([original], attached(FORMAT_1 / "report.pdf"), tmp_path / "swapped.pdf")
    differences = egoreport.verify_report(swapped)["differences"]
    assert "not the one printed" in differences["study"][0]
    assert differences["statement"]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("foreign", "egoreport did not make it"),
        ("cut", "damaged"),
        ("locked", "locked"),
        ("text", "not a PDF"),
        ("later", "Upgrade"),
        ("garbled", "damaged proof.json"),
        ("two", "2 different files"),
    ],
)
def test_any_other_file_gets_one_line(cli, original, tmp_path, kind, expected):
    path, files = tmp_path / "given.pdf", attached(original)
    if kind in ("cut", "text"):
        path.write_bytes(original.read_bytes()[:40_000] if kind == "cut" else b"Dear board,")
    elif kind in ("locked", "two"):
        writer = PdfWriter(clone_from=repack([blank_page()], files, path))
        writer.encrypt("secret") if kind == "locked" else writer.add_attachment("study.toml", b"x")
        writer.write(path)
    else:
        changes = {"later": {"format": 2}, "garbled": {"passages": 3}}
        repack([blank_page()], with_proof(files, **changes[kind]) if kind in changes else {}, path)
    run = cli("verify", path)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert expected in run.err


def test_a_report_of_the_last_release_is_recomputed_in_its_own_words():
    verdict = egoreport.verify_report(kept_file("0.2.0/visits_other_outcomes", "reports", "pdf"))
    assert verdict["matches"]
    assert not [line for line in verdict["unchecked"] if "not recomputed" in line]


def test_looks_that_the_last_release_miscounted_are_a_difference_that_is_explained(cli, tmp_path):
    report = kept_file("0.2.0/looks_by_events", "reports", "pdf")
    run = cli("verify", report)
    said = " ".join(run.out.split())
    assert (run.status, said[:13]) == (1, "NOT verified.")
    assert "A later release corrected that. The looks belong at 51, 102 and 152 events" in said
    files = attached(report)
    files["results.json"] = files["results.json"].replace(b" 223,", b" 200,")
    verdict = egoreport.verify_report(repack([report], files, tmp_path / "forged.pdf"))
    assert (verdict["matches"], verdict["corrections"]) == (False, [])


def test_a_released_report_verifies_behind_a_cover_and_says_what_was_not_checked(tmp_path):
    files = attached(FORMAT_1 / "report.pdf")
    assert files["study.toml"] == (FORMAT_1 / "study.toml").read_bytes()
    assert files["results.json"] == (FORMAT_1 / "results.json").read_bytes()
    covered = repack(
        [typeset("<html lang=en>Cover"), FORMAT_1 / "report.pdf"], files, tmp_path / "covered.pdf"
    )
    verdict = egoreport.verify_report(covered)
    assert (verdict["matches"], verdict["first_page"]) == (True, 2)
    assert "tables match: not checked" in str(verdict)
    assert "The tables and the text after page one" in verdict["unchecked"][0]
