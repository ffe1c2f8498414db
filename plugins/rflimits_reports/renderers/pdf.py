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

from rflimits.output.blocks import TONES, Picture
from rflimits.output.typeset import Typeset
from rflimits_reports.document import COLOURS, KEPT_TOGETHER, MARGIN_MM, Part, Report, Table, column_shares, leads_on

_CHARACTER_MM = 1.55
_LONG_WORD = re.compile(r"[!-~]{24,}")


def _inline(text: str) -> Any:
    """Plain text stays a string, which costs Typst the least memory; the rest is a list of runs."""
    if isinstance(text, Typeset):
        return text.runs
    return [(text, False)] if _LONG_WORD.search(text) else text


def _part(part: Part, following: Part | None, report: Report, picture_path: Path) -> dict[str, Any]:
    data = {"kind": type(part).__name__, "leads_on": leads_on(part, following), **part._asdict()}
    if isinstance(part, Picture):
        picture_path.write_bytes(part.svg.encode() or part.png)
        data.update(svg=None, png=None, file=picture_path.name)
    elif isinstance(part, Table):
        data.update(
            rows=[list(map(_inline, row)) for row in part.rows],
            marked=sorted(part.marked),
            shares=column_shares(part, report.text_width_mm / _CHARACTER_MM),
        )
    elif "text" in data:
        data["text"] = _inline(data["text"])
    return data


def render(report: Report) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder, lab = Path(name), report.lab
        if lab.logo:
            (folder / "logo").write_bytes(lab.logo.png)
        pairs = itertools.zip_longest(report.parts, report.parts[1:])
        content = {
            **report._asdict(),
            "parts": [_part(*pair, report, folder / f"picture-{number}") for number, pair in enumerate(pairs)],
            "lab": {**lab._asdict(), "logo": lab.logo and lab.logo.height_mm, "letterhead": lab.has_letterhead},
            "colours": {word: COLOURS[tone] for word, tone in TONES.items()},
            "margin_mm": MARGIN_MM,
            "kept_together": KEPT_TOGETHER,
        }
        template = shutil.copyfile(Path(__file__).with_name("report.typ"), folder / "report.typ")
        fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
        return typst.compile(template, font_paths=[fonts], sys_inputs={"report": json.dumps(content)})
