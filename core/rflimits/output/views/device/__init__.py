"""The answers of `evaluate` and `exempt`. `evaluation` builds their views.

`short_answer` and `detail` are the two layouts for people, and both open with `device_opening`. `records` and `streams`
write JSON and CSV. Reports and the browser page take their figures and sentences from the other modules here.
"""
