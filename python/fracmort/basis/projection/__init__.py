"""Best estimates of mortality, projected from a national record."""

from ._best_estimate import projected as projected
from ._experience import YOUNGEST as YOUNGEST, Experience as Experience
from ._lee_carter import (
    INDEX_FROM_AGE as INDEX_FROM_AGE,
    JUMP_OFF_YEARS as JUMP_OFF_YEARS,
    WINDOW as WINDOW,
    extend as extend,
)
