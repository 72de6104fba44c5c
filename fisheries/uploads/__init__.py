"""Uploads: a file is read, shown for what it would change, then stored."""
