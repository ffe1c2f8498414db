"""Each stage alone, on plain data."""

import pytest

import rflimits
from rflimits.inputs.table_options import TableOptions
from rflimits.plugins.loading import Plugins
from rflimits_tables import books
from rflimits_tables.blocks import Block, BlockRecord, Place, Value
from rflimits_tables.documents import blocks_in, read_blocks
from rflimits_tables.grid import PackedColumn, grid_of, split
from rflimits_tables.labels import TRANSMITTERS, Vocabulary
from rflimits_tables.reading import read_table
from rflimits_tables.relations import reproduces
from rflimits_tables.terms import Printed
from rflimits_tables.transmitters import Setting, read_row
from support import far_field

TABLE = [["Frequency (MHz)", "EIRP (W)"], ["900", "2"]]


def test_a_packed_column_is_a_sequence_of_its_cells():
    cells = PackedColumn(["a\n\nb", "c", "d\ne"])
    assert (list(cells), cells[3], cells[-1], list(cells[1:5])) == ([*"a", "", *"bcde"], "c", "e", ["", *"bcd"])
    assert list(cells.taken(range(2, 6), left_out=[3, 5])) == ["b", "d"]


def test_long_text_splits_as_short_text_does():
    lines = ["a, b,c", "", "d,e", "f,g,h,i", *["1,2,3"] * 20_000, "x,y,z"]
    long, short = (split("\n".join(some), ",") for some in (lines, [*lines[:9], lines[-1]]))
    assert isinstance(long.columns[0], PackedColumn)
    for number, other in (*((n, n) for n in (0, 2, 3, 4)), (len(lines) - 1, 9)):
        assert list(long.row(number)) == list(short.row(other))


def test_every_layout_yields_the_same_labelled_values():
    def values(rows):
        [block] = blocks_in(books.Book((books.TextSheet("S", grid_of(rows)),)), TableOptions(), TRANSMITTERS).tables
        return block.kind, [(value.text, value.place[1:]) for value in block.record(0).values]

    assert values(TABLE) == ("rows", [("900 MHz", (2, 0)), ("2 W EIRP", (2, 1))])
    form = [["Frequency (MHz)", "900"], ["EIRP (W)", "2"]]
    assert values(form) == ("form", [("900 MHz", (1, 1)), ("2 W EIRP", (2, 1))])
    assert values([[*row, "5"] for row in form]) == ("columns", values(form)[1])


def test_the_last_stage_needs_only_labelled_values():
    labels, place = [TRANSMITTERS.understand(heading) for heading in ("f (GHz)", "ERP (mW)")], Place(None, 1)
    record = BlockRecord(place, [Value(label, cell, place) for label, cell in zip(labels, ("2.4", "5"), strict=True)])
    row = read_row(record, "a", Setting(labels, {}, {"distance": "1 m"}, {}, strict=True))
    assert row.keys == {"name": "a", "frequency": "2.4 GHz", "power": "5 mW ERP", "distance": "1 m"}


def test_a_printed_figure_of_one_digit_proves_nothing():
    terms = {"radiated": [1.0], "distance": [0.2]}
    answers = [reproduces({**terms, "density": [Printed(*printed)]}) for printed in ((1.99, 0.01), (2, 1), (2.5, 0.1))]
    assert (far_field(1, 0.2), answers) == (pytest.approx(1.99, abs=0.005), [True, None, False])


def test_another_vocabulary_goes_through_the_same_stages():
    meaning = {"field": "level", "phrases": ["level"], "units": ["V/m"]}
    vocabulary = Vocabulary({"needs": ["level"], "meaning": [meaning]})
    [table] = read_blocks(b"Place;Level (V/m)\nroof;1,5\n", TableOptions(), vocabulary).tables
    assert isinstance(table, Block)
    assert [value.text for value in table.record(0).of("level")] == ["1.5 V/m"]


@pytest.fixture
def with_readers(monkeypatch):
    def install(*readers):
        class Plugin:
            @rflimits.hookimpl
            def rflimits_readers(self):
                return list(readers)

        monkeypatch.setattr(books, "Plugins", lambda: Plugins({"lab": Plugin()}))

    return install


def demo(read, name="demo", accepts=lambda data: data.startswith(b"DEMO")):
    return rflimits.Reader(name=name, accepts=accepts, read=read)


def test_a_readers_notes_are_told_and_its_printing_stays_off_stdout(with_readers, capsys):
    with_readers(demo(lambda data: print("hello") or [rflimits.Sheet("one", TABLE, notes=("Units were guessed.",))]))
    table = read_table(b"DEMO")
    assert (table.device.transmitters[0].eirp_w, "Units were guessed." in table.notes) == (2, True)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    "read", [lambda data: 1 / 0, lambda data: None, lambda data: [TABLE], lambda data: [rflimits.Sheet("s", [[{}]])]]
)
def test_a_reader_that_misbehaves_is_named(with_readers, read):
    with_readers(demo(read))
    with pytest.raises(rflimits.InputError, match="the reader 'demo' of the plugin 'lab' failed"):
        read_table(b"DEMO")


def test_a_reader_that_cannot_tell_its_files_stops_no_other(with_readers):
    with_readers(demo(list, accepts=lambda data: 1 / 0))
    [notice] = read_table(b"Frequency,EIRP (W)\n900,1").notices
    assert (notice.code, "ZeroDivisionError" in notice.message) == ("plugin-failed", True)


def test_load_order_does_not_choose_between_two_readers(with_readers):
    with_readers(demo(list), demo(list, "other"))
    with pytest.raises(rflimits.RflimitsError, match="'demo' of 'lab' and 'other' of 'lab' all accept"):
        read_table(b"DEMO")
