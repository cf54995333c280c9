"""The entry point that pytest loads everywhere. It does nothing unless asked for our suite.

So installing trustref adds no option to anyone else's test run, and imports nothing heavy there.
"""

from pathlib import Path

import pytest


def pytest_load_initial_conftests(early_config: pytest.Config, args: list[str]) -> None:
    """For `--pyargs trustprops`, load the suite's plugin in time for its options to be known."""
    if early_config.known_args_namespace.pyargs and "trustprops" in args:
        early_config.pluginmanager.import_plugin("trustprops._pytest.plugin")
        package = Path(__file__).parents[1]
        if not (package / "suite").is_dir():  # an editable install: the tests are in the checkout
            args[args.index("trustprops")] = str(package.parent)
