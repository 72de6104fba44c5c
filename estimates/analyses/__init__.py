"""One module or package per analysis, each exposing an `ANALYSIS`."""
