"""The exhibit as PDF. Typst gets the content as JSON data, so no user's text is ever Typst source."""

import json
from pathlib import Path

import matplotlib
import typst

from rflimits.output.blocks import TONES
from rflimits.output.report.content import Report


def render(report: Report) -> bytes:
    blocks = [{"kind": type(block).__name__, **block._asdict(), "png": None} for block in report.blocks]
    content = {"title": report.title, "subject": report.subject, "blocks": blocks, "tones": TONES}
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    template = Path(__file__).with_name("report.typ")
    return typst.compile(template, font_paths=[fonts], sys_inputs={"report": json.dumps(content)})
