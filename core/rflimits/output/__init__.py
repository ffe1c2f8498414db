"""Results as terminal text, JSON, CSV and Markdown, and the parts that reports and plots share."""
