"""Reads the files crews keep: bytes, to a grid of text, to tables, to typed rows."""
