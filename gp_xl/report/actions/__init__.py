"""The lists to act on. Each has its rows as plain data, for the DataFrames and the JSON, and its look on a sheet."""
