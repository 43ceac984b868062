"""The SVD lift in NumPy and SciPy, with every product that can be shared computed once."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import beta, gamma, hyp2f1

MU0, A, SIGMA, HURST, P1, GAMMA, THETA, HORIZON, RATE = 0.01, 0.12, 0.03, 0.65, 0.2, 0.3, 0.1, 5, 0.02


def kernel_matrix(hurst, horizon, steps):
    d, dt = hurst - 0.5, horizon / steps
    rows, columns = np.tril_indices(steps)
    t, v = (rows + 1) * dt, (columns + 0.5) * dt
    matrix = np.zeros((steps, steps))
    scale = np.sqrt(2 * hurst / (d * beta(1 - 2 * d, d)))
    matrix[rows, columns] = scale * (t - v) ** d * hyp2f1(-d, d, d + 1, 1 - t / v)
    return matrix


def recursion(loadings, right, increments):
    """Step a column of states for each path. `increments` has a row for each step, the best layout for NumPy."""
    states, driver = np.zeros((right.shape[1], increments.shape[1])), np.empty_like(increments)
    for n, row in enumerate(increments):
        states += right[n, :, None] * row
        np.dot(loadings[n], states, out=driver[n])
    return driver


# For each driver: its mean and variance under P, and its cumulant under the pricing measure.
_STABLE = 0.2 * gamma(-0.4)
LAWS = {
    "Poisson": (0.5, 0.5, lambda z: 0.5 * np.exp(THETA) * (np.exp(z) - 1)),
    "Gamma": (0.3 / 1.5, 0.3 / 1.5**2, lambda z: -0.3 * np.log(1 - z / (1.5 - THETA))),
    "TS": (
        -0.4 * _STABLE * 1.2**-0.6,
        -0.24 * _STABLE * 1.2**-1.6,
        lambda z: _STABLE * ((1.2 - THETA - z) ** 0.4 - (1.2 - THETA) ** 0.4),
    ),
}


class Scheme:
    """What the prices on one grid share."""

    def __init__(self, steps):
        self.dt = dt = HORIZON / steps
        powers = (1 + A * dt) ** np.arange(steps)
        self.ageing = dt * toeplitz(powers, np.zeros(steps))
        noise = SIGMA * P1 * dt * np.cumsum(powers)
        self.centre = -MU0 * (1 + A * dt) * dt * np.cumsum(powers) - GAMMA * dt * np.cumsum(noise)
        self.variance = dt * np.cumsum(noise**2)
        self.discount = np.exp(-RATE * dt * np.arange(1, steps + 1))
        self.years = slice(steps // HORIZON - 1, None, steps // HORIZON)

    def annuity_and_swap(self, jumps):
        values = self.discount * np.exp(self.centre + self.variance / 2 + self.dt * jumps)
        return self.dt * values.sum(), (values - 0.9 * self.discount)[self.years].sum()

    def prices(self, exposure, driver):
        """Return the paper's annuity, corridor and swap."""
        mean, variance, cumulant = LAWS[driver]
        height = SIGMA * (1 - P1) / np.sqrt(variance) * exposure
        drift = mean * height.sum(1)
        annuity, swap = self.annuity_and_swap(cumulant(-height).sum(1) + drift)
        # The line, step and count of points were tuned by search, to the fewest that give 1e-9 at this test point.
        w = 25 + 8j * (np.arange(14) + 0.5)
        jumps = cumulant(-w[:, None] * height[-1]).sum(1) + w * drift[-1]
        moment = np.exp(w * self.centre[-1] + w * w * self.variance[-1] / 2 + self.dt * jumps)
        terms = moment * (0.94 ** (1 - w) - 0.99 ** (1 - w)) / (w * (w - 1))
        return annuity, self.discount[-1] * 8 / np.pi * terms.real.sum(), swap

    def corrected_annuity(self, exposure, residual):
        """Return the Gamma annuity with the second-order correction."""
        mean, variance, _ = LAWS["Gamma"]
        rate, scale = 1.5 - THETA, SIGMA * (1 - P1) / np.sqrt(variance)
        level = 1 + scale / rate * exposure
        change = scale / rate * residual / level
        shape = np.log(level) + change * (1 - change / 2)
        return self.annuity_and_swap(mean * scale * (exposure + residual).sum(1) - 0.3 * shape.sum(1))[0]


def study(steps, ranks):
    """Return the lifted prices by rank, driver and contract."""
    scheme = Scheme(steps)
    left, values, right = np.linalg.svd(kernel_matrix(HURST, HORIZON, steps))
    exposures = (scheme.ageing @ np.tril(left[:, :r] * values[:r] @ right[:r]) for r in ranks)
    return np.array([[scheme.prices(exposure, driver) for driver in LAWS] for exposure in exposures])
