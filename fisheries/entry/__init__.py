"""The daily form, which works without a connection."""
