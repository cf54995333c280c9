"""Trust-region methods, written to be read.

Each step solver takes a gradient ``g``, a symmetric matrix ``B`` and a radius Δ, and returns a
`Step` that lowers the model m(p) = gᵀp + ½pᵀBp within the region ‖p‖ ≤ Δ.
"""

from trustref._step import Branch, Step
from trustref.cauchy import cauchy
from trustref.dogleg import dogleg, dogleg_path, double_dogleg, double_dogleg_path
from trustref.exact import exact
from trustref.steihaug import steihaug
from trustref.subspace import subspace

__all__ = [
    "Branch",
    "Step",
    "cauchy",
    "dogleg",
    "dogleg_path",
    "double_dogleg",
    "double_dogleg_path",
    "exact",
    "steihaug",
    "subspace",
]
