"""Real solvers that can be checked by name."""

from dataclasses import dataclass
from importlib.util import find_spec


@dataclass(frozen=True)
class Peer:
    """An adapter, and the package that it needs."""

    module: str
    function: str
    package: str

    def require_installed(self) -> None:
        """Say how to get the package, if it is missing."""
        if find_spec(self.package) is None:
            raise ValueError(f"{self.package} is not installed; install trustref's 'peers' extra")


PEERS: dict[str, Peer] = {}
