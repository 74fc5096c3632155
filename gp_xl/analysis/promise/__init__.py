"""Can we take it? How much of a new order can be delivered by when, at what cost, and what is in the way."""
