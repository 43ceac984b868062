"""The test point and the printed results of section 6 of the paper. Nothing is computed from the results."""

from ..model import Gamma, Model, Poisson, TemperedStable
from ..pricing import Annuity, Contract, Corridor, FlatCurve, LongevitySwap

HURST = 0.65
MATURITY = 5
STEPS = 160
CURVE = FlatCurve(0.02)
DRIVERS = {
    "Poisson": Poisson(intensity=0.5),
    "Gamma": Gamma(alpha=0.3, beta=1.5),
    "TS": TemperedStable(c=0.2, kappa=0.4, tempering=1.2),
}


def market(driver: str, *, hurst: float = HURST, sigma: float = 0.03, theta: float = 0.1) -> Model:
    """Return the paper's model under its pricing measure."""
    model = Model(mu0=0.01, a=0.12, sigma=sigma, hurst=hurst, p1=0.2, jumps=DRIVERS[driver])
    return model.risk_neutral(gamma=0.3, theta=theta)


def contracts(maturity: int = MATURITY) -> dict[str, Contract]:
    """Return the paper's contracts. At another maturity the corridor's levels keep their yearly rates."""
    power = maturity / MATURITY
    return {
        "annuity": Annuity(term=maturity, frequency="continuous"),
        "corridor": Corridor(maturity=maturity, lower=0.94**power, upper=0.99**power),
        "swap": LongevitySwap(times=range(1, maturity + 1), fixed=0.9),
    }


SPECTRUM = {
    1: (3.943625, 0.878583),
    2: (1.103813, 0.947414),
    3: (0.611609, 0.968546),
    5: (0.310311, 0.983688),
    8: (0.172213, 0.991116),
    16: (0.074745, 0.996378),
    40: (0.025827, 0.998907),
    80: (0.012363, 0.999604),
}
"""Table 1: by index, the singular value and the cumulative energy."""

RANKS = (1, 5, 16, 40, 80)

RANK_ERRORS = {
    ("Poisson", "annuity"): (1.739e-4, 3.376e-4, 9.487e-5, 3.315e-5, 1.313e-5),
    ("Poisson", "corridor"): (7.036e-4, 7.151e-5, 1.749e-5, 5.867e-6, 2.246e-6),
    ("Poisson", "swap"): (5.566e-4, 1.834e-4, 5.642e-5, 1.990e-5, 7.993e-6),
    ("Gamma", "annuity"): (3.834e-3, 4.247e-4, 1.094e-4, 3.720e-5, 1.437e-5),
    ("Gamma", "corridor"): (9.131e-4, 1.215e-4, 3.102e-5, 1.054e-5, 4.089e-6),
    ("Gamma", "swap"): (5.337e-3, 7.003e-4, 1.811e-4, 6.185e-5, 2.397e-5),
    ("TS", "annuity"): (3.839e-3, 4.254e-4, 1.095e-4, 3.725e-5, 1.439e-5),
    ("TS", "corridor"): (9.158e-4, 1.236e-4, 3.166e-5, 1.077e-5, 4.180e-6),
    ("TS", "swap"): (5.348e-3, 7.019e-4, 1.814e-4, 6.198e-5, 2.402e-5),
}
"""Table 2: at each of `RANKS`, the distance from the price with the whole kernel matrix."""

TOTAL_ERRORS = {
    ("Poisson", "annuity"): (0.0716, 0.0680, 0.0733, 0.0746, 0.0751),
    ("Poisson", "corridor"): (3.9439, 0.5173, 0.2245, 0.1615, 0.1419),
    ("Poisson", "swap"): (0.5431, 0.2278, 0.2819, 0.2974, 0.3025),
    ("Gamma", "annuity"): (0.1517, 0.0773, 0.0705, 0.0689, 0.0684),
    ("Gamma", "corridor"): (4.2145, 0.6306, 0.2207, 0.1280, 0.0988),
    ("Gamma", "swap"): (2.2697, 0.4797, 0.2793, 0.2333, 0.2187),
    ("TS", "annuity"): (0.1518, 0.0774, 0.0705, 0.0689, 0.0684),
    ("TS", "corridor"): (4.3398, 0.6519, 0.2237, 0.1265, 0.0958),
    ("TS", "swap"): (2.2739, 0.4805, 0.2796, 0.2335, 0.2189),
}
"""Table 3: at each of `RANKS`, the distance from the exact price, in per cent."""
