"""The commands `report` and `plot`, and the writer that `site --report` and `survey --report` use."""
