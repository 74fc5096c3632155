"""Find the tables on a sheet, and read their rows and cells."""
