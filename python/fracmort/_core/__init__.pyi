"""Types of the private extension, a file per topic. Arguments are positional, and already checked."""

import numpy as np
from numpy.typing import NDArray

from ._books import *
from ._calibration import *
from ._lift import *
from ._model import *
from ._paths import *
from ._pricing import *
from ._risk import *
from ._rows import *
from ._yearly import *

MOST_ELEMENTS: int
SAME_DATE: float

def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...
def cells_by_line(text: bytes, separator: str, /) -> NDArray[np.int64]: ...
