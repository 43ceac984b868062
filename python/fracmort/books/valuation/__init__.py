"""Rows' values, their totals, and the files that they are written to."""

from ._outputs import writer_for as writer_for
from ._valuer import SENSITIVITIES as SENSITIVITIES
