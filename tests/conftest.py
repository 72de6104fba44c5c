"""Every module in tests/fixtures offers its fixtures to every test."""

from pathlib import Path

import pytest

pytest_plugins = [
    f"tests.fixtures.{path.stem}" for path in sorted(Path(__file__).parent.glob("fixtures/*.py"))
]

# They import each other, so this must come before any is loaded.
pytest.register_assert_rewrite(*pytest_plugins)
