"""Read a survey from a table.

`loading` runs the stages: `frequency_headings` and `guesses` complete the meanings of the columns, `columns` interprets
the headings of levels, `block_reader` turns rows into samples, `places` sorts them into points, and `gathering` and
`spectrum` make each point's readings.
"""
