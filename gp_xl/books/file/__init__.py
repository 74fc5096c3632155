"""A workbook as a file, edited part by part."""
