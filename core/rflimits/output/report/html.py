"""The exhibit as one self-contained HTML file."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from rflimits.output.blocks import TONES
from rflimits.output.report.content import Report


def render(report: Report) -> bytes:
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda text: b64encode(text.encode()).decode()
    blocks = [(type(block).__name__, block) for block in report.blocks]
    return environment.get_template("report.html").render(report=report, blocks=blocks, tones=TONES).encode()
