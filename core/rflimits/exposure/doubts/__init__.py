"""A pass is earned: it stands only if every other fair reading of the input passes too.

`search` judges the other readings, and `comparison` decides and words what they change. A new doubt needs neither:
it is a `Doubt` on a transmitter, or one more that a subject's `own_doubts` or `raised_doubts` returns.
"""

from rflimits.exposure.doubts.comparison import DoubtResult

__all__ = ["DoubtResult"]
