"""Third-party data that the repository may not carry."""

import os
from pathlib import Path

import pytest

BESIDE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
FOLDER = Path(os.environ.get("RUNCAST_TEST_DATA", BESIDE_CHECKOUT))


def shared(name):
    """The path of a file or folder of outside data; skips the test where it is absent."""
    path = FOLDER / name
    if not path.exists():
        pytest.skip(f"{name} is not available")
    return path
