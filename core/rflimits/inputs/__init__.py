"""From device files, options and tables to a Device."""
