"""Read site files and antenna pattern files."""
