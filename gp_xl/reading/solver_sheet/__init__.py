"""Read a sheet of formulas that is set up for Excel Solver."""
