"""Importing coded-wire tag data in the Pacific Salmon Commission's exchange format."""
