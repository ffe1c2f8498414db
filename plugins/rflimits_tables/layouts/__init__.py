"""Stage 2: sheets to blocks. Tables by rows are cut out first, then forms and tables by columns from what is left."""
