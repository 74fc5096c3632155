"""Roll forward: the next period's plan, as if this one's first period had happened.

`carried` works out what that period leaves behind. The other modules each put a part of it into a `Draft` of changes
to the cells, and `check` reads the result back to see that it says just that.
"""
