class UnreadableError(Exception):
    """A file that cannot be read at all. The message names the cause and what to do."""
