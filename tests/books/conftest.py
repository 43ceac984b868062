from dataclasses import replace

import numpy as np
import pytest

import fracmort as fm


@pytest.fixture(scope="session")
def make_basis():
    """Return a maker of synthetic Gompertz bases, volatile enough for every effect to show."""

    def make(ages=(60, 61, 62, 65, 66, 70, 71, 119), sexes=("male", "female"), passing=0.0, **driver):
        attained = np.array(ages)[:, None] + np.arange(121 - min(ages))
        shapes = [{"male": (0.012, 0.1), "female": (0.007, 0.11)}[sex] for sex in sexes]
        force = np.array([np.minimum(level * np.exp(a * (attained - 65)), 1.2) for level, a in shapes])
        return fm.Basis(
            year=2024,
            sexes=sexes,
            ages=ages,
            best_estimate=np.where(attained >= 120, 1, -np.expm1(-force)),
            a=np.array([a - 0.02 - 0.0005 * (np.array(ages) - 60) for _, a in shapes]),
            sigma=0.02 * force[:, :, 0],
            passing=passing * force[:, :, 0],
            **{"hurst": 0.7, "p1": 0.3, "jumps": fm.Gamma(alpha=2.0, beta=1.5)} | driver,
        )

    return make


@pytest.fixture(scope="session")
def basis(make_basis):
    return make_basis()


@pytest.fixture(scope="session")
def wide_basis(make_basis):
    return make_basis(ages=tuple(range(35, 106)))


@pytest.fixture(scope="session")
def gaussian(make_basis):
    """A basis whose survival the tests' own projection can compute."""
    return make_basis(p1=1.0, hurst=0.5, elasticity=0.3, passing=0.03)


@pytest.fixture(scope="session")
def certain(make_basis):
    """A basis with no risk but that of who dies."""
    basis = make_basis(p1=1.0)
    return replace(basis, sigma=0 * basis.sigma)


@pytest.fixture(scope="session")
def curve():
    return fm.ZeroCurve([0.25, 1, 2.6, 10, 30], [-0.004, 0.01, 0.018, 0.025, 0.022], "annual")


@pytest.fixture
def value(basis, curve, tmp_path):
    """Value a frame, a path, or text that is first saved in the encoding `saved_as`."""

    def run(book, saved_as="utf-8", **options):
        if isinstance(book, str):
            (tmp_path / "book.csv").write_bytes(book.encode(saved_as))
            book = tmp_path / "book.csv"
        return fm.value_book(book, basis, curve, **options)

    return run
