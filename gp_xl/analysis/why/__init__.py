"""Why a goal was missed, or why there is no plan."""
