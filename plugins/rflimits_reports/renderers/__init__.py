"""One module for each file format. Each has a function `render`, which turns a Report into bytes."""
