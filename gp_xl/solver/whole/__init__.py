"""Searching with whole numbers: a first plan, cuts, and the heuristics for hard searches."""
