"""A report as PDF. Typst gets the content as JSON data, so no user's text is ever Typst source."""

import itertools
import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import typst

from rflimits.output.blocks import TONES, Grid, Picture
from rflimits.output.typeset import Typeset
from rflimits_reports.document import MARGIN_MM, Report, ReportPart
from rflimits_reports.renderers.page_style import COLOURS, KEPT_TOGETHER, column_shares, keeps_with_next

_DIGIT_WIDTH_MM = 1.55
_LONG_WORD = re.compile(r"[!-~]{24,}")


def render(report: Report) -> bytes:
    """Typeset a report as PDF with the template report.typ, in a temporary folder that holds its pictures."""
    lab = report.lab
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        logo_height_mm = None
        if lab.logo:
            (folder / "logo").write_bytes(lab.logo.png)
            logo_height_mm = lab.logo.height_mm
        parts = []
        for index, (part, following) in enumerate(itertools.zip_longest(report.parts, report.parts[1:])):
            parts.append(_part_data(part, following, report, folder / f"picture-{index}"))
        content = {
            **report._asdict(),
            "parts": parts,
            "lab": {**lab._asdict(), "logo": logo_height_mm, "letterhead": lab.has_letterhead},
            "colours": {word: COLOURS[tone] for word, tone in TONES.items()},
            "margin_mm": MARGIN_MM,
            "kept_together": KEPT_TOGETHER,
        }
        template = shutil.copyfile(Path(__file__).with_name("report.typ"), folder / "report.typ")
        fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
        return typst.compile(template, font_paths=[fonts], sys_inputs={"report": json.dumps(content)})


def _part_data(part: ReportPart, following: ReportPart | None, report: Report, picture_path: Path) -> dict[str, Any]:
    """Return one part as JSON data for the template. If the part is a picture, save it at `picture_path`."""
    data = {"kind": type(part).__name__, "keeps_with_next": keeps_with_next(part, following), **part._asdict()}
    if isinstance(part, Picture):
        picture_path.write_bytes(part.svg.encode() or part.png)
        data.update(svg=None, png=None, file=picture_path.name)
    elif isinstance(part, Grid):
        data.update(
            rows=[[_text_data(cell) for cell in row] for row in part.rows],
            marked=sorted(part.marked),
            shares=column_shares(part, report.text_width_mm / _DIGIT_WIDTH_MM),
        )
    elif "text" in data:
        data["text"] = _text_data(data["text"])
    return data


def _text_data(text: str) -> Any:
    """Return `text` as a list of (words, is superscript) if it has superscripts or a long word that may need breaking.

    Any other text stays a string, which costs Typst the least memory.
    """
    if isinstance(text, Typeset):
        return text.runs
    return [(text, False)] if _LONG_WORD.search(text) else text
