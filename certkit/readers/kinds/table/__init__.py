"""A table as vectors."""
