"""The use cases, once for all three fronts: solve, check, study and share."""
