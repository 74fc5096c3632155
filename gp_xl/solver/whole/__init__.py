"""Searching with whole numbers: cuts, and the heuristics for many setups."""
