"""A made-up book, for examples and tests."""

import numpy as np
import polars as pl

from ..._checks import integer
from ..._dates import ONE_DAY, DateLike, as_date, years_between
from ...tabular.records import require_pool

# Levels are near the survival that the synthetic life table gives.
_HEDGES = (
    {"product": "longevity_swap", "sex": "male", "age": 70.0, "term": 20.0, "frequency": 1, "fixed": 0.73},
    {"product": "corridor", "sex": "female", "age": 70.0, "maturity": 20.0, "lower": 0.52, "upper": 0.58},
    {"product": "q_forward", "sex": "male", "age": 65.0, "maturity": 15.0, "fixed": 0.038},
    {"product": "s_forward", "sex": "female", "age": 65.0, "maturity": 25.0, "fixed": 0.52},
    {"product": "caplet", "sex": "male", "age": 65.0, "maturity": 25.0, "strike": 0.38},
)
_ORDER = (
    "id product sex age amount frequency timing term deferral guarantee escalation "
    "dependant_sex dependant_age dependant_share notional maturity fixed strike lower upper"
)


def synthetic_book(*, rows: int = 1000, seed: int = 0, members_at: DateLike | None = None) -> pl.DataFrame:
    """Generate a synthetic book of `rows` contracts, as a Polars frame. It describes no real people.

    Members are aged 45 to 95, and those under 65 are deferred to that age. The annuities vary in size, frequency,
    timing, escalation and guarantee; a few have a term, and a quarter a dependant's pension. The last rows, one in
    ten and at most five, are hedges: a swap, a corridor, a q-forward, an S-forward and a caplet.

    With a date as `members_at` it is a pension scheme's extract on that day instead. Members are aged 40 to 95, with
    dates of birth, a retirement age and a `status`. Each has a monthly pension with its own rate of increase, and
    seven in ten have a dependant.
    """
    rows = integer("rows", rows, least=1, most=20_000_000)
    random = np.random.default_rng(integer("seed", seed, least=0))
    require_pool()
    if members_at is not None:
        return _numbered(_members(rows, random, np.datetime64(as_date("members_at", members_at))))
    hedges = _HEDGES[: rows // 10]
    count = rows - len(hedges)
    months = np.round(12 * random.triangular(45, 69, 95, count))
    age = np.round(months / 12, 2)
    male = random.random(count) < 0.55
    married = random.random(count) < 0.25
    words = pl.Series(["female", "male", "arrears", "advance"])
    partner = np.round(age + np.where(male, -2.5, 2.5) + np.clip(random.normal(0, 2.5, count), -7, 7), 2)
    annuities = pl.DataFrame(
        {
            "product": "annuity",
            "sex": words.gather(male.astype(np.uint32)),
            "age": age,
            "amount": np.round(random.lognormal(8.7, 0.7, count)),
            "frequency": random.choice([12, 4, 1], count, p=[0.8, 0.1, 0.1]),
            "timing": words.gather(2 + (random.random(count) < 0.6).astype(np.uint32)),
            "term": np.where(random.random(count) < 0.03, random.integers(5, 26, count), np.nan),
            # Deferrals are whole quarters, so that they are written exactly in decimals.
            "deferral": np.ceil(np.maximum(65 * 12 - months, 0) / 3) / 4,
            "guarantee": np.where(age < 66, random.choice([0.0, 5.0, 10.0], count, p=[0.5, 0.35, 0.15]), 0),
            "escalation": random.choice([0, 0.015, 0.025, 0.03], count),
            "dependant_sex": words.gather((~male).astype(np.uint32)).set(pl.Series(~married), None),
            "dependant_age": np.where(married, partner, np.nan),
            "dependant_share": np.where(married, random.choice([0.5, 0.6], count), np.nan),
        },
        nan_to_null=True,
    )
    yearly = float(annuities["amount"].sum())
    sizes = np.round(yearly * np.array([0.3, 1.0, 4.0, 1.0, 1.0]), -3)
    held = pl.DataFrame([hedge | {"notional": size} for hedge, size in zip(_HEDGES, sizes, strict=True)])
    book = pl.concat([annuities, held.head(len(hedges))], how="diagonal_relaxed")
    return _numbered(book).select(_ORDER.split())


def _numbered(book: pl.DataFrame) -> pl.DataFrame:
    return book.select(pl.int_range(1, book.height + 1).cast(pl.String).str.zfill(8).alias("id"), pl.all())


def _members(count: int, random: "np.random.Generator", day: np.datetime64) -> pl.DataFrame:
    age, male, retirement = (
        random.uniform(40, 95, count),
        random.random(count) < 0.6,
        random.choice([60, 65, 67], count),
    )
    partner = np.clip(age + np.where(male, -3, 3) + random.normal(0, 4, count), 21, 105)
    births = [day - np.round(365.25 * years).astype("m8[D]") for years in (age, partner)]
    is_paid = years_between(births[0], day + ONE_DAY) >= retirement
    words = pl.Series(["F", "M", "deferred", "pensioner"])
    members = pl.DataFrame(
        {
            "status": words.gather(2 + is_paid.astype(np.uint32)),
            "sex": words.gather(male.astype(np.uint32)),
            "birth_date": births[0],
            "retirement_age": retirement,
            "amount": np.round(random.lognormal(9, 0.8, count), 2),
            "frequency": np.full(count, 12),
            "escalation": np.round(random.uniform(0, 0.05, count), 4),
            "dependant_sex": words.gather((~male).astype(np.uint32)),
            "dependant_birth_date": births[1],
            "dependant_share": np.full(count, 0.5),
        }
    )
    return members.with_columns(
        pl.when(pl.Series(random.random(count) < 0.7)).then(pl.col("^dependant_.*$")).name.keep()
    )
