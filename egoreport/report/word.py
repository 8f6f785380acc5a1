"""Convert the report to Word with pandoc, styled by a reference document made here."""

import datetime
import io
import re
import zipfile
from pathlib import Path
from typing import Any

from egoreport import files
from egoreport.errors import missing_extra
from egoreport.report import pandoc
from egoreport.report.document import NO_DATE, Document

_FONT, _ACCENT = "Times New Roman", "1F4E79"
_PAPER_MM = {"letter": (215.9, 279.4), "a4": (210, 297)}
# Each style's size, and its space before and after, in points.
_STYLES = {
    "Normal": (10.5, 0, 0),
    "Body Text": (10.5, 3, 5),
    "First Paragraph": (10.5, 3, 5),
    "Compact": (10.5, 1, 2),
    "Title": (17, 0, 6),
    "Subtitle": (10, 0, 3),
    "Heading 1": (13, 14, 4),
    "Heading 2": (11, 10, 3),
    "Table Caption": (9.5, 8, 4),
    "Image Caption": (9.5, 3, 9),
    "Table Text": (9, 1.5, 1.5),
    "Grid Text": (7, 1, 1),
    "Note": (8.5, 3, 8),
    "Block Text": (10, 4, 4),
    "Source Code": (7.5, 0, 4),
}
_LOST_ID = re.compile(
    r'(<(?:b|strong|i|em|p|li|dt|dd|td|th|caption|figcaption)(?=\s)[^<>]*?)\sid="([^"]+)"([^<>]*>)'
)
_NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'


def make_word(document: Document) -> bytes:
    """Return the report as a .docx file."""
    try:
        import docx
    except ImportError:
        raise missing_extra("Word output", "word") from None
    program = pandoc.find()
    plain = pandoc.run(program, ["--print-default-data-file=reference.docx"])
    reference = docx.Document(io.BytesIO(plain))
    _set_styles(reference)
    _set_page(reference, document.paper)
    reference.save(styles := io.BytesIO())
    with files.scratch() as folder:
        (folder / "reference.docx").write_bytes(styles.getvalue())
        options = ["--sandbox", "--from=html", "--to=docx", "--output=-"]
        options += [f"--reference-doc={folder / 'reference.docx'}", f"--data-dir={folder}"]
        options += [f"--lua-filter={Path(__file__).with_name('word.lua')}"]
        made = pandoc.run(program, options, _with_bookmarks(document.html).encode())
    return _repacked(made, document.day)


def _with_bookmarks(html: str) -> str:
    """Move each id that pandoc would drop onto a span, which it makes into a bookmark."""
    return _LOST_ID.sub(r'\1\3<span id="\2"></span>', html)


def _set_styles(reference: Any) -> None:
    from docx.enum.style import WD_STYLE_TYPE
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import parse_xml
    from docx.shared import Pt, RGBColor

    styles = {style.name: style for style in reference.styles}
    for name, (size, before, after) in _STYLES.items():
        style = styles.get(name) or reference.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath("w:rPr"):  # Theme fonts would override the name.
            style.element.remove(inherited)
        heading = name == "Title" or name.startswith("Heading")
        style.font.name = "Consolas" if name == "Source Code" else _FONT
        style.font.size, style.font.bold, style.font.italic = Pt(size), heading, False
        style.font.color.rgb = RGBColor.from_string(_ACCENT if heading else "000000")
        style.paragraph_format.space_before = Pt(before)
        style.paragraph_format.space_after = Pt(after)
        style.paragraph_format.alignment = WD_ALIGN_PARAGRAPH.LEFT
    styles["Verbatim Char"].font.size = Pt(8)
    styles["Hyperlink"].font.color.rgb = RGBColor.from_string(_ACCENT)
    for name in ("Captioned Figure", "Table Text", "Grid Text"):  # Keeps each on one page.
        reference.styles[name].paragraph_format.keep_with_next = True

    table = styles["Table"].element
    for old in table.xpath("w:basedOn | w:tblPr | w:tblStylePr"):
        table.remove(old)
    rule = '<w:{} w:val="single" w:sz="{}" w:color="{}"/>'.format
    borders = rule("top", 8, "000000") + rule("bottom", 8, "000000") + rule("insideH", 2, "D9D9D9")
    margins = '<w:left w:w="35" w:type="dxa"/><w:right w:w="35" w:type="dxa"/>'
    for xml in (
        f"<w:tblPr {_NAMESPACE}><w:tblBorders>{borders}</w:tblBorders>"
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>",
        f'<w:tblStylePr {_NAMESPACE} w:type="firstRow"><w:tcPr><w:tcBorders>'
        f"{rule('bottom', 4, '000000')}</w:tcBorders>"
        '<w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>',
    ):
        table.append(parse_xml(xml))


def _set_page(reference: Any, paper: str) -> None:
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml import parse_xml
    from docx.shared import Mm

    section = reference.sections[0]
    section.page_width, section.page_height = map(Mm, _PAPER_MM[paper])
    section.left_margin = section.right_margin = Mm((_PAPER_MM[paper][0] - 168) / 2)
    section.top_margin = section.bottom_margin = Mm(22)
    section.header_distance = section.footer_distance = Mm(11)
    section.gutter = 0
    footer = section.footer.paragraphs[0]
    footer.style, footer.alignment = reference.styles["Note"], WD_ALIGN_PARAGRAPH.CENTER
    field = f'<w:fldSimple {_NAMESPACE} w:instr="{{}}"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    footer._p.append(parse_xml(field.format("PAGE")))
    footer.add_run(" of ")
    footer._p.append(parse_xml(field.format("NUMPAGES")))


def _repacked(package: bytes, date: datetime.datetime | None) -> bytes:
    """Return the file with the study's date as its only date, and with valid equations."""
    stamp = rb"\1" + f">{date:%Y-%m-%d}T00:00:00Z<".encode() + rb"\3" if date else b""
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(repacked, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == "docProps/core.xml":
                data = re.sub(
                    rb"(<dcterms:(created|modified)[^>]*)>[^<]*<(/dcterms:\2>)", stamp, data
                )
            elif name == "word/document.xml":
                # pandoc marks upright text in two ways, and the schema allows only one in a run.
                data = re.sub(rb"(<m:nor ?/>)(?:<m:(?:scr|sty) [^>]*/>)+", rb"\1", data)
                # It also describes each picture by its source, which here is the whole picture.
                data = re.sub(rb' descr="data:[^"]*"', b"", data)
            entry = zipfile.ZipInfo(name, NO_DATE.timetuple()[:6])
            entry.create_system = 0
            target.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return repacked.getvalue()
