"""The probabilities that scenarios stand for, and the sampling error of a mean that is taken with them.

Scenarios that are drawn from several laws in turn are a sample of those laws' mixture. Each then counts by the ratio
of the physical density to the mixture's. Every law's density over the mixture's has the mean 1, and is bounded by the
number of laws, so these ratios also serve as control variates. See Owen and Zhou, "Safe and effective importance
sampling" (2000).

Those controls are smooth in the loss, and a tail begins with a step. A tilted law's log density is the loss's linear
part, whose characteristic function is known. So that law's ratio times waves in its log density gives more bounded
controls, which follow the step closely.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._checks import Array

_LEAST_CONTROL = 1e-2  # Of the largest. A mix of controls that varies less would be fitted to a few scenarios.


class Wave(NamedTuple):
    """The mean of exp(i `frequency` times a law's log density), under that law."""

    law: int
    frequency: float
    mean: complex


class Weighting(NamedTuple):
    """Each field has an entry, or a row, for each scenario."""

    weights: Array
    """The probabilities, which add up to 1."""
    ratios: Array
    """The physical density over that of the draws."""
    controls: Array
    """Orthonormal columns that span the centred control variates."""
    influence: Array
    """The error in a mean for each unit of a scenario's residual."""

    @classmethod
    def equal(cls, count: int) -> "Weighting":
        """Return the weighting of a plain sample."""
        return cls(np.full(count, 1 / count), np.ones(count), np.empty((count, 0)), np.full(count, 1 / count))

    @classmethod
    def exact(cls, weights: Array) -> "Weighting":
        """Return the weighting of a quadrature rule, which has no sampling error."""
        return cls.equal(weights.size)._replace(weights=weights / weights.sum(), influence=np.zeros(weights.size))

    @classmethod
    def of_mixture(cls, log_densities: Array, waves: Sequence[Wave] = ()) -> "Weighting":
        """Return the weighting of scenarios that are drawn equally from some laws, of which one is the physical one.

        Each law has a row, with its log density against the physical law in each scenario.
        """
        laws, count = log_densities.shape
        if laws == 1:
            return cls.equal(count)
        highest = log_densities.max(axis=0)
        densities = np.exp(log_densities - highest)
        mixture = densities.mean(axis=0)
        ratios, densities = np.exp(-highest) / mixture, densities / mixture
        turns = [densities[law] * np.exp(1j * frequency * log_densities[law]) - mean for law, frequency, mean in waves]
        controls = np.array([*(densities - 1), *map(np.real, turns), *map(np.imag, turns)]).T  # Each has the mean 0.
        means = controls.mean(axis=0)
        left, singular, right = np.linalg.svd(controls - means, full_matrices=False)
        kept = singular > _LEAST_CONTROL * max(singular[0], 1)
        left = left[:, kept]
        counts = (1 / count - left @ (right[kept] @ means / singular[kept])).clip(0)
        weights, leverage = counts * ratios, 1 / count + np.square(left).sum(axis=1)
        return cls(weights / weights.sum(), ratios, left, counts / (1 - leverage).clip(0.1))

    def errors(self, values: Array) -> Array:
        """Return what each scenario adds to the error in the mean of some values. Their squares sum to its variance."""
        residuals = self.ratios * (values - self.weights @ values)
        residuals -= residuals.mean()
        return np.asarray(self.influence * (residuals - self.controls @ (residuals @ self.controls)))
