"""The designs and the printed results of section 7 of the paper. Nothing is computed from the results."""

from typing import NamedTuple


class Design(NamedTuple):
    """A cohort of French men, and how many of its years are fitted."""

    title: str
    born: int
    age: int
    years: int
    train: int


WAR_20 = Design("World War II, 20 years", 1885, 50, 40, 20)
WAR_30 = Design("World War II, 30 years", 1885, 50, 40, 30)
COVID = Design("COVID-19", 1935, 65, 23, 14)

FITS = {
    WAR_20: {
        "poisson": ((0.0929, 0.0236, 0.510, 4.1e-5, 1.76e-3), 9.44e-6, 5.99e-4),
        "gamma": ((0.126, 0.0755, 0.670, 2.06e-4, 2.40e-4), 8.97e-6, 5.56e-5),
        "tempered_stable": ((0.128, 0.131, 0.718, 1.63e-4, 4.78e-5, 0.134), 8.82e-6, 6.41e-5),
    },
    WAR_30: {
        "poisson": ((0.114, 0.0312, 0.510, 2.78e-4, 2.02e-3), 7.29e-6, 8.23e-5),
        "gamma": ((0.118, 0.0676, 0.668, 3.6e-5, 2.40e-4), 1.28e-5, 2.72e-5),
        "tempered_stable": ((0.121, 0.102, 0.664, 5.2e-5, 8.43e-5, 0.176), 8.05e-6, 6.90e-5),
    },
    COVID: {
        "poisson": ((0.129, 0.200, 0.510, 1.92e-4, 7.04e-5), 7.13e-8, 1.03e-4),
        "gamma": ((0.155, 0.537, 0.551, 2.0e-5, 1.50e-4), 1.53e-7, 2.03e-6),
        "tempered_stable": ((0.160, 0.611, 0.568, 4.37e-4, 1.01e-5, 0.103), 2.70e-7, 1.89e-6),
    },
}
"""a, sigma, H, p1 and the jumps' parameters; then the mean squared errors in and out of sample."""

DIEBOLD_MARIANO = {
    WAR_20: {"gamma": (6.3419, 4.38e-6), "tempered_stable": (6.2237, 5.60e-6)},
    WAR_30: {"gamma": (5.2584, 5.22e-4), "tempered_stable": (4.7923, 9.84e-4)},
}
"""The statistic and its p-value, against Poisson."""

PREDICTION = {"poisson": (2.09e-2, 0.0), "gamma": (3.03e-3, 0.9803), "tempered_stable": (2.52e-3, 0.9816)}
"""For COVID-19, the largest absolute error out of sample, and R squared against Poisson."""
