"""A lab file with every key of the first release opens whole."""

import pytest

from rflimits_reports.lab import load_lab
from support import DATA


def test_every_key_arrives():
    lab = load_lab(DATA / "format-2" / "lab.toml")
    assert (lab.name, lab.address) == ("Example Lab", ("1 Test Road", "Sampletown"))
    assert lab.accreditation == ("Certificate 0000",)
    assert lab.paper_mm == pytest.approx((8.5 * 25.4, 11 * 25.4))
    assert lab.signatures == ("Prepared by", "Reviewed by")
    assert lab.statement == "The results apply only to the item described."
    assert lab.logo.png.startswith(b"\x89PNG")
    assert lab.logo.width_mm / lab.logo.height_mm == pytest.approx(8 / 2)  # its pixels
