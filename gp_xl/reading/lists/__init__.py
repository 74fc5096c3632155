"""The layouts that managers paste in: demand or orders, a bill of materials, and a routing."""
