"""Grids, tables, references and pages: the plain data that reading, reports and workbooks share."""
