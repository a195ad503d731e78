"""A checked certificate as one self-contained page, or as one figure."""
