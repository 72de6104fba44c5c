#!/usr/bin/env python
"""The `runcast` command, under the name Django developers look for."""

from runcast.cli import main

if __name__ == "__main__":
    main()
