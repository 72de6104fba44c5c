pytest_plugins = [
    "tests.fixtures.services",
    "tests.fixtures.installation",
    "tests.fixtures.browser",
]
