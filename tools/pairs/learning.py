"""Training the regression of plugins/pairs/similarity.py, with each pair's leave-one-out prediction."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from pairs import common
from tieline.plugins.pairs.similarity import DESCRIPTORS, descriptors, likeness
from tieline.store import library

_DEGREES = 3  # of the Student's t that discounts doubtful published pairs


def train(
    targets: Mapping[common.Pair, float], noise: Mapping[common.Pair, float]
) -> tuple[dict[str, Any], np.ndarray]:
    """The record to ship, and what each pair would be estimated as if it were unknown.

    `noise` is how loosely each target is known, on any scale.
    """
    names = common.ordered({name for pair in targets for name in pair})
    points = np.array([descriptors(library.compounds()[name]) for name in names])
    one, other = np.array([[names.index(name) for name in pair] for pair in targets]).T
    y = np.array(list(targets.values()))
    prior = np.array([noise[pair] for pair in targets]) ** 2
    variances, scale = prior / np.median(prior), points.std(axis=0)
    scale[scale == 0] = 1.0  # a descriptor that these fluids share

    def covariance(logs: np.ndarray) -> np.ndarray:
        near = likeness(*[points / (scale * np.exp(logs[2:]))] * 2)
        rows = near[one] - near[other]
        return np.exp(2 * logs[0]) * (rows[:, one] - rows[:, other]) ** 2

    def surprise(logs: np.ndarray) -> tuple[float, np.ndarray]:
        """The negative log of the marginal likelihood, with a wide prior on the lengths, and its slopes."""
        signal, scatter = covariance(logs), np.exp(2 * logs[1]) * variances
        factor = cho_factor(signal + np.diag(scatter))
        weights = cho_solve(factor, y)
        by_matrix = (cho_solve(factor, np.eye(len(y))) - np.outer(weights, weights)) / 2
        slopes = [2 * np.vdot(by_matrix, signal), 2 * np.diag(by_matrix) @ scatter]
        for step in 1e-6 * np.eye(len(logs))[2:]:
            slopes.append(
                np.vdot(by_matrix, covariance(logs + step) - signal) / 1e-6 + (logs - 2) @ step * 1e6
            )
        value = y @ weights / 2 + np.log(np.diag(factor[0])).sum() + np.sum((logs[2:] - 2) ** 2) / 2
        return value, np.array(slopes)

    logs = np.array([0.0, np.log(y.std() / 10), *[1.5] * len(DESCRIPTORS)])
    for _ in range(3):
        logs = minimize(surprise, logs, jac=True, method="L-BFGS-B", bounds=[(-9, 6)] * len(logs), tol=1e-4).x
        for _ in range(3):
            unit = np.exp(2 * logs[1])
            inverse = np.linalg.inv(covariance(logs) + np.diag(unit * variances))
            weights, own = inverse @ y, unit * variances
            misfit = (own * weights) ** 2 + own - own**2 * np.diag(inverse)
            variances = (_DEGREES * prior / np.median(prior) + misfit / unit) / (_DEGREES + 1)
    lengths, limits = scale * np.exp(logs[2:]), np.quantile(y, [0.005, 0.995])
    record = {
        "descriptors": DESCRIPTORS,
        "lengths": lengths.tolist(),
        "range": limits.round(4).tolist(),
        "names": names,
        "fluids": points.round(8).tolist(),
        "pairs": [
            [int(i), int(j), float(f"{weight:.10g}")]
            for i, j, weight in zip(one, other, np.exp(2 * logs[0]) * weights, strict=True)
        ],
    }
    return record, np.clip(y - weights / np.diag(inverse), *limits)
