"""The statistics: NumPy and SciPy only, arrays in, dataclasses out."""
