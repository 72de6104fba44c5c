"""Every module in tests/fixtures offers its fixtures to every test."""

import gc
from pathlib import Path

import pytest

pytest_plugins = [
    f"tests.fixtures.{path.stem}" for path in sorted(Path(__file__).parent.glob("fixtures/*.py"))
]

# They import each other, so this must come before any is loaded.
pytest.register_assert_rewrite(*pytest_plugins)

SLOWEST = ("test_deployment", "test_accessibility", "test_serve", "test_faults", "test_schema")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Run side by side, the slowest files go first, so that no core is idle at the end."""
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: item.path.stem not in SLOWEST)


def pytest_collection_finish():
    """What is imported by now stays, and the collector would walk it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
