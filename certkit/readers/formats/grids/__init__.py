"""Formats that hold rows and columns of cells."""
