"""Formats that hold vertices and edges."""
