"""Closing a season: a manager accepts its final figures, and later seasons learn from them."""
