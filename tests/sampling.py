"""Small books, and checks that let a sampled figure miss by four standard errors."""

import numpy as np
import polars as pl


def book_of(*rows):
    return pl.DataFrame([{"sex": "male", "age": 65.0, "amount": 1.0} | row for row in rows], infer_schema_length=None)


def one_payment(time):
    return {"deferral": float(time), "term": 1, "timing": "advance"}


def assert_mean(sample, expected, rounding=0.0):
    error = sample.std(axis=0) / np.sqrt(len(sample))
    assert np.all(np.abs(sample.mean(axis=0) - expected) < 4 * error + rounding)


def assert_variance(sample, expected):
    assert_mean((sample - sample.mean()) ** 2, expected)
