"""Spreadsheets: decode (sheets, workbook), find the table (layout), map columns (headings), parse cells."""
