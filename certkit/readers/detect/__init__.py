"""Judgements about an input: its encoding, delimiter, decimal mark, header, identifiers and kind."""
