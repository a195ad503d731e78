"""A graph as vectors, from an edge list, a matrix or a network."""
