"""Best estimates of mortality, and their risk."""

from .._values import publish as _publish
from ._basis import Basis
from ._estimate_basis import estimate_basis
from ._evidence import RiskEvidence

__all__ = ["Basis", "RiskEvidence", "estimate_basis"]
_publish(globals())
