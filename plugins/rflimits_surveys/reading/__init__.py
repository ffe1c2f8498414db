"""Read a survey from a table. `loading` runs these stages:

1. `tables` finds the tables. `frequency_headings`, `guesses` and `head` complete the meanings of their columns, and
   `unclear` refuses those that could be misread. `corrections` looks for factors and losses outside them.
2. `block_reader` turns rows into samples. `columns` interprets the headings of levels and `level_cells` their cells;
   `time_columns` and `positions` say when and where the rows of a log were measured.
3. `places` sorts the samples into points, and `gathering` and `spectrum` make each point's readings.

`account` tells the user how the file was read.
"""
