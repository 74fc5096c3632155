"""The parts of a plan's report. Each adds its tables to a page."""
