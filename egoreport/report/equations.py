"""One LaTeX source for each equation: MathML for browsers and Word, outlines for the PDF."""

from functools import lru_cache

from markupsafe import Markup
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from egoreport.report.document import data_uri
from egoreport.report.figures.style import house_style

_POINTS = 10.5
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


@lru_cache(maxsize=128)
def as_mathml(latex: str) -> Markup:
    """Return an equation as MathML."""
    from latex2mathml.converter import convert

    return Markup(convert(latex, display="block"))


@lru_cache(maxsize=128)
def as_image(latex: str) -> Markup:
    """Return an equation as a vector image that sits on the baseline. WeasyPrint has no MathML."""
    source = "$" + latex.replace(r"\frac", r"\dfrac") + "$"
    with house_style(math=True):
        outline = TextPath((0, 0), source, _POINTS, FontProperties(math_fontfamily="stix"))
    steps = [
        _COMMANDS[code] + " ".join(f"{x:.2f} {-y:.2f}" for x, y in points.reshape(-1, 2))
        if code in _COMMANDS
        else "Z"
        for points, code in outline.iter_segments(simplify=False)
    ]
    drawn = outline.vertices[outline.codes != Path.CLOSEPOLY]
    (left, bottom), (right, top) = drawn.min(axis=0) - 0.5, drawn.max(axis=0) + 0.5
    width, height = right - left, top - bottom
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}pt" height="{height:.2f}pt" '
        f'viewBox="{left:.2f} {-top:.2f} {width:.2f} {height:.2f}">'
        f'<path d="{"".join(steps)}"/></svg>'
    )
    image = Markup('<img src="{}" alt="{}" style="vertical-align: {:.2f}pt">')
    return image.format(data_uri(svg.encode(), "image/svg+xml"), latex, bottom)
