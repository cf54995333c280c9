"""False statements, each refuted. Right forms: proofs_notes/misstatements.md."""

import numpy as np

from trustprops._pytest.ledger import hold, reject
from trustprops._pytest.trials import example
from trustprops.claims import misstatements as claims

BOWL = example([2, 0], np.eye(2))
HARD = example([0, 1], [[-2, 0], [0, 1]])


def test_tau_has_the_radius_in_its_denominator():
    hold(claims.tau_needs_radius(example([1, 0], 2 * np.eye(2), 4)))


def test_the_cauchy_decrease_is_bounded_below():
    hold(claims.cauchy_bound_is_lower(BOWL))


def test_orthogonality_alone_is_not_the_hard_case():
    hold(claims.orthogonal_is_not_hard(example([0, 1], np.diag([1, 2]))))  # λ_min > 0
    hold(claims.orthogonal_is_not_hard(example([0, 1], -np.eye(2))))  # not the whole eigenspace
    hold(claims.orthogonal_is_not_hard(example([0, 6], np.diag([-2, 1]))))  # ‖p(−λ_min)‖ > Δ


def test_the_step_is_not_plus_the_inverse_times_g():
    hold(claims.step_has_minus_sign(BOWL))
    hold(claims.step_has_minus_sign(HARD))


def test_the_shifted_matrix_may_be_singular():
    hold(claims.only_semidefinite(HARD))


def test_one_eigenvalue_spoils_definiteness():
    hold(claims.one_eigenvalue_suffices(HARD))


def test_wrong_answers_are_rejected():
    """On these the false statements happen to hold, which is how they survive."""
    reject(claims.tau_needs_radius(example([1, 0], 2 * np.eye(2), 1)))
    reject(claims.cauchy_bound_is_lower(BOWL.within(5)))
    reject(claims.orthogonal_is_not_hard(HARD))
    reject(claims.step_has_minus_sign(example([0, 0], np.eye(2))))
    reject(claims.only_semidefinite(BOWL))
    reject(claims.one_eigenvalue_suffices(example([1, 1], -np.eye(2))))
