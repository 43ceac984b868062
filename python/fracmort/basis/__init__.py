"""Best estimates of mortality, and their risk."""

from .._values import publish as _publish
from ._basis import Basis
from ._estimate_basis import estimate_basis
from ._evidence import RiskEvidence
from ._table_basis import table_basis

__all__ = ["Basis", "RiskEvidence", "estimate_basis", "table_basis"]
_publish(globals())
