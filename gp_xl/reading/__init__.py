"""From a grid of values to a model. No file and no Excel here."""
