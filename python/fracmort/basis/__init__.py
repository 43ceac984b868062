"""Best estimates of mortality, and their risk."""

from typing import TYPE_CHECKING

from .._values import deferred as _deferred
from .._values import publish as _publish
from ._basis import Basis
from ._correlation import Correlation
from ._evidence import RiskEvidence

if TYPE_CHECKING:
    from .build._estimate_basis import estimate_basis
    from .build._table_basis import table_basis
else:  # A nightly valuation needs none of these.
    __getattr__ = _deferred(globals(), estimate_basis=".build._estimate_basis", table_basis=".build._table_basis")

__all__ = ["Basis", "Correlation", "RiskEvidence", "estimate_basis", "table_basis"]
_publish(globals())
