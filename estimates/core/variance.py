"""Variances of combined estimates."""

from typing import TypeVar

from estimates.core.arrays import Floats

Number = TypeVar("Number", float, Floats)


def product_variance(x: Number, x_variance: Number, y: Number, y_variance: Number) -> Number:
    """Unbiased variance of the product of two independent estimates (Goodman 1960)."""
    return x**2 * y_variance + y**2 * x_variance - x_variance * y_variance
