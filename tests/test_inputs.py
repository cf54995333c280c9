"""What the solvers and the oracle accept, and how they refuse the rest."""

import numpy as np
import pytest
from scipy import sparse

import trustprops
import trustref
from trustprops._pytest.trials import SOLVERS

G, B = [1, 2], [[3, 1], [1, 2]]

BAD = [
    ([1, 2, 3], B, 1, r"B must have shape \(3, 3\)"),
    (B, B, 1, "g must be a non-empty vector"),
    ([], B, 1, "g must be a non-empty vector"),
    (G, [3, 2], 1, "B must have shape"),
    (G, [[3, 1], [1]], 1, "B must be a rectangular array"),
    ([1, np.nan], B, 1, r"g must be finite, but g\[1\] is (NaN|nan)"),
    (G, [[3, 1], [1, np.inf]], 1, r"B must be finite, but B\[1, 1\] is inf"),
    ([1j, 2], B, 1, "g must hold real numbers, but got complex"),
    (G, np.array(B, complex), 1, "B must hold real numbers, but got complex"),
    (["1", "2"], B, 1, "g must hold real numbers"),
    (None, B, 1, "g must hold real numbers"),
    (G, [[3, 1], [1.000001, 2]], 1, "B must be symmetric"),
    (G, np.array([[3, 1], [2, 2]]) * 1e-200, 1, "B must be symmetric"),
    (G, sparse.csr_array([[3, 1], [0, 2]]), 1, "B must be symmetric"),
    (G, B, 0, "radius must be .*positive"),
    (G, B, -1, "radius must be .*positive"),
    (G, B, np.inf, "radius must be finite"),
    (G, B, np.nan, "radius must be finite"),
    (G, B, [1, 2], "radius must be one"),
]


@pytest.mark.parametrize("function", [*SOLVERS.values(), trustprops.optimum])
@pytest.mark.parametrize(("g", "B", "radius", "message"), BAD)
def test_bad_input_names_the_argument_and_the_cause(function, g, B, radius, message):
    with pytest.raises(ValueError, match=message):
        function(g, B, radius)


@pytest.mark.parametrize("solver", SOLVERS.values())
@pytest.mark.parametrize(
    "scale", [[1, 0], [1, -1], [1, 2, 3], [[1, 2], [2, 4]], np.nan, [1e-320, 1], 1e160]
)
def test_bad_scale(solver, scale):
    with pytest.raises(ValueError, match="scale"):
        solver(G, B, 1, scale=scale)


@pytest.mark.parametrize("product", [lambda v: v[:1], lambda v: v * np.nan, lambda v: v * 1j])
def test_bad_product(product):
    with pytest.raises(ValueError, match="B @ v"):
        trustref.steihaug(G, product, 1)


@pytest.mark.parametrize("solver", SOLVERS.values())
def test_every_form_gives_the_same_step_and_is_left_unchanged(solver):
    expected = solver(np.array(G, float), np.array(B, float), 1.0).p
    for dtype in np.int32, np.float32, np.float64:
        column, matrix = np.array([G], dtype).T, np.array(B, dtype, order="F")
        column.flags.writeable = matrix.flags.writeable = False
        step = solver(column, matrix, dtype(1))
        assert step.p.dtype == np.float64
        assert step.p.tolist() == expected.tolist()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_asymmetry_from_rounding_is_accepted(dtype):
    skewed = np.array(B, dtype)
    skewed[0, 1] = np.nextafter(dtype(1), dtype(2))
    assert trustprops.judge(G, skewed, 1, trustref.exact(G, skewed, 1).p).ok
