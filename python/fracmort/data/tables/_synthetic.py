"""A made-up population, for examples and tests that must run without a download."""

import numpy as np

from ..._checks import Array, choice, integer
from ._life_table import LifeTable, probability_from_rate
from ._sexes import as_sex

# The rate at age 65 in the base year, its growth per year of age, and the height of the accident hump.
_SHAPES = {"male": (0.0125, 0.098, 5e-4), "female": (0.0062, 0.115, 1.5e-4)}
_BIRTHS = 400_000
BASE_YEAR = 2020


def base_rates(sex: str, ages: Array) -> Array:
    """Return the central death rates of the base year, free of shocks and noise."""
    level, slope, hump = _SHAPES[sex]
    senescent = level * np.exp(slope * (ages - 65))
    return senescent / (1 + senescent) + hump * np.exp(-(((ages - 23) / 8) ** 2)) + 3e-3 / (1 + ages) ** 3 + 6e-5


def synthetic_life_table(*, sex: str = "male", seed: int = 0) -> LifeTable:
    """Generate a synthetic period life table for 1940 to 2023 and ages 0 to 110. It describes no real population.

    Death rates have an infant part, an accident hump and a logistic rise with age. They fall by 1 to 3% a year,
    fastest for the young, along a trend whose pace drifts. Single years bring shocks, among them an epidemic in 2020
    that fades over three years. Deaths are Poisson counts in a population with 400,000 births a year of each sex.
    The two sexes of one `seed` share their trend and shocks.
    """
    sex = choice("sex", as_sex(sex), _SHAPES)
    seed = integer("seed", seed, least=0)
    years = np.arange(1940, 2024)
    ages = np.arange(111)

    shared = np.random.default_rng(seed)
    pace = 1 + np.convolve(shared.normal(size=years.size + 29), 0.25 * 0.9 ** np.arange(30), mode="valid")
    progress = np.cumsum(pace + 0.7 * shared.normal(size=years.size))
    improvement = np.interp(ages, [0, 30, 60, 80, 100, 110], [0.032, 0.018, 0.015, 0.013, 0.004, 0.002])
    shocks = 0.012 * shared.normal(size=years.size) + shared.exponential(0.05, years.size) * (
        shared.random(years.size) < 0.12
    )
    shocks[years >= 2020] += [0.09, 0.06, 0.04, 0.0]
    trend = np.outer(progress - progress[years == BASE_YEAR], improvement)
    rates = base_rates(sex, ages.astype(float)) * np.exp(shocks[:, None] - trend)

    # The floor keeps the oldest ages noisy without leaving them empty.
    exposures = np.maximum(_BIRTHS * np.exp(rates / 2 - np.cumsum(rates, axis=1)), 50)
    deaths = np.random.default_rng([seed, 1 + (sex == "male")]).poisson(rates * exposures)
    note = f"synthetic data from seed {seed}, describing no real population"
    return LifeTable(
        years=years, ages=ages, probabilities=probability_from_rate(deaths / exposures), sex=sex, notes=(note,)
    )
