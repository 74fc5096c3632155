"""The plant as columns and rows, a file for each feature."""
