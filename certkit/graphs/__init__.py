"""Thinning a whole graph with no dense algebra, and measuring the error of any answer on one. See docs/graphs.md."""
