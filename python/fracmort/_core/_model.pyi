from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._checks import Array, Numbers
from .._errors import Remark

_Values: TypeAlias = tuple[Array, Remark | None, Remark | None]

class StepFunction:
    def __init__(self, starts: Array, levels: Array, /) -> None: ...

class History:
    @staticmethod
    def of_jumps(times: Array, sizes: Array, /) -> History: ...
    @staticmethod
    def of_increments(times: Array, increments: Array, /) -> History: ...

class Models:
    def __init__(
        self,
        mu0: Numbers,
        a: Numbers,
        sigma: Numbers,
        hurst: Numbers,
        p1: Numbers,
        family: str,
        weight: Numbers,
        rate: Numbers,
        kappa: Numbers,
        elasticity: Numbers,
        passing: Numbers,
        gamma: Numbers,
        theta: Numbers,
        gamma_steps: StepFunction | None,
        best_estimate: Array | None,
        start: float,
        mu: Numbers | None,
        history: History | None,
        /,
    ) -> None: ...
    @property
    def lifespan(self) -> float: ...

def has_branch_cut(family: str, /) -> bool: ...
def survival(models: Models, t: Numbers, threads: int, /) -> _Values: ...
def forward_force(models: Models, t: Numbers, threads: int, /) -> _Values: ...
def rising_from(models: Models, within: Numbers, threads: int, /) -> _Values: ...
def reach(models: Models, within: Numbers, /) -> _Values: ...
def cdf(models: Models, x: Numbers, t: Numbers, threads: int, /) -> _Values: ...
def quantile(models: Models, p: Numbers, t: Numbers, threads: int, /) -> _Values: ...
def characteristic_function(
    models: Models, real: Numbers, imaginary: Numbers, t: Numbers, threads: int, /
) -> tuple[NDArray[np.complex128], Remark | None, Remark | None]: ...
