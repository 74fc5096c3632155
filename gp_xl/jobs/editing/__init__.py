"""What Agree and Roll forward share: a plan as it stands in its cells, the plan that is shown, and new tables."""
