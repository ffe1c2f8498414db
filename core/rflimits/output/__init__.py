"""From results to terminal text, JSON, CSV, Markdown, plots and reports."""
