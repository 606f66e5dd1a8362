"""Pairing the synergies of two sets. Synergies are columns: transpose activations first."""

import numpy as np

from ..errors import InputError
from ..recording import Array


def unit_columns(matrix: Array) -> Array:
    """Each column (of each matrix in a stack) at length 1. A zero column stays zero."""
    lengths = np.linalg.norm(matrix, axis=-2, keepdims=True)
    return matrix / np.where(lengths > 0, lengths, 1)


def cosine_matrix(first: Array, second: Array) -> Array:
    """The cosine similarity of each column of `first` (a row each) with each column of `second`."""
    if np.ndim(first) != 2 or np.ndim(second) != 2 or len(first) != len(second):
        raise InputError(
            "Expected two matrices with the same rows and a column a synergy, "
            f"got shapes {np.shape(first)} and {np.shape(second)}."
        )
    return np.clip(unit_columns(np.asarray(first)).T @ unit_columns(np.asarray(second)), -1, 1)


def match(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """The pairs with the highest total similarity: columns of `first` (rising), of `second`, and cosines.

    With equal ranks, `second[:, columns of second]` is in the order of `first`. With unequal ranks the
    larger set's spare synergies are in no pair.
    """
    return assign(cosine_matrix(first, second))


def assign(similarity: Array) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the optimal assignment in a similarity matrix."""
    if not similarity.size:  # spares a slow import
        return np.empty(0, int), np.empty(0, int), np.empty(0)
    from scipy.optimize import linear_sum_assignment

    rows, columns = linear_sum_assignment(similarity, maximize=True)
    return rows, columns, similarity[rows, columns]


def match_stack(reference: Array, stack: Array) -> tuple[Array, Array]:
    """For each matrix in a stack, the order that matches its columns to the reference's, and the cosines."""
    pairs = [assign(cosines) for cosines in unit_columns(reference).T @ unit_columns(stack)]
    return np.array([pair[1] for pair in pairs]), np.minimum([pair[2] for pair in pairs], 1.0)
