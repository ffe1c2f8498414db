"""The sections that reports are built from. They lay out results, and judge nothing themselves."""
