"""What the reader says of a sheet besides its model: what is unused, doubtful, nonsense, or read the old way."""
