"""From a plan to pages, result cells, tables, JSON and text."""
