"""The law of a book's loss, as scenarios show it, and its tail measures with their sampling errors."""

from ._outcomes import Outcomes as Outcomes
from ._plain_sample import PlainSample as PlainSample, checked_level as checked_level
from ._sum_of_parts import LossPart as LossPart, Pieces as Pieces, SumOfParts as SumOfParts
from ._weighting import Wave as Wave, Weighting as Weighting
