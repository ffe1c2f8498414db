"""Tables and exhibits, read in stages that pass plain data forward. reading.py runs them in order.

    books.py         bytes to sheets, by a plugin's reader or as delimited text
    layouts/         sheets to blocks (blocks.py), with a label for each heading (labels.py, headings.toml)
    roles.py         what a column is by its cells and neighbours (roles.toml, comparisons.py)
    solver.py        the roles that are still open (choices.py), by the table's arithmetic (search.py, relations.py)
    context/         what the rest of the file adds; choosing.py picks the blocks that hold the results
    transmitters.py  a record's labelled values (notation.py) to a transmitter; merging.py makes one device of them
    doubts.py        its second readings, among them those of unknown_columns.py
    source.py        the account of the reading; notes.py has the warnings, and checks.py the refusals
    long/            the same for many records at once

documents.py runs the first two alone, for any vocabulary. lexer.py has the patterns for numbers and units.
"""

import rflimits


@rflimits.hookimpl
def rflimits_commands() -> list[rflimits.Command]:
    return [
        rflimits.Command(
            name="convert", summary="Write a table or exhibit out as a device file.", run="rflimits_tables.command:run"
        ),
    ]


@rflimits.hookimpl
def rflimits_device_loaders() -> dict[str, str]:
    return {"table": "rflimits_tables.reading:load_table"}
