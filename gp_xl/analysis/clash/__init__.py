"""Why there is no plan: what clashes, what is short, and what would cure it."""
