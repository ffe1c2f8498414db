"""A report as one self-contained HTML file."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from rflimits.output.blocks import TONES
from rflimits.output.typeset import Typeset
from rflimits_reports.document import MARGIN_MM, Report
from rflimits_reports.renderers.page_style import COLOURS, KEPT_TOGETHER


def _with_superscripts(text: str) -> Markup:
    """Escape `text` for HTML, and put the exponents of a typeset formula in <sup> elements."""
    if not isinstance(text, Typeset):
        return escape(text)
    return Markup().join(Markup("<sup>{}</sup>").format(words) if raised else words for words, raised in text.runs)


def _base64(content: str | bytes) -> str:
    return b64encode(content.encode() if isinstance(content, str) else content).decode()


def render(report: Report) -> bytes:
    """Fill the template report.html. Pictures are embedded as data, so the page needs no other file."""
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(base64=_base64, inline=_with_superscripts)
    environment.globals.update(tones=TONES, colours=COLOURS, margin_mm=MARGIN_MM, kept_together=KEPT_TOGETHER)
    parts = [(type(part).__name__, part) for part in report.parts]
    return environment.get_template("report.html").render(report=report, lab=report.lab, parts=parts).encode()
