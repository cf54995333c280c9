"""Build hook: put the property tests into the wheel, for `pytest --pyargs trustprops`."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShipSuite(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":  # the checkout's own copy is used
            return
        for test in Path(self.root, "properties").glob("*.py"):
            build_data["force_include"][str(test)] = f"trustprops/suite/{test.name}"
