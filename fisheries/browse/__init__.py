"""Browsing, correcting and downloading records."""
