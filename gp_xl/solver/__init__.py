"""From a model to a checked plan, with PuLP and HiGHS."""
