"""A book's columns. Each is declared here once: its headings, what its cells hold, and which products use it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, Literal, NamedTuple

from .. import _core
from ..pricing import BOUNDS, LIKELY_ESCALATION, PRODUCTS, TIMINGS
from ._units import Measure

SCHEDULED = ("longevity_swap", "longevity_bond")
"""The products whose `times` may be given as a term, a frequency and a deferral."""


@dataclass(frozen=True)
class Column:
    """A column. Headings and words are folded, without spaces, and listed with spaces between."""

    headings: str
    holds: Literal["number", "word", "list", "size", "age", "date", "sex", "id", "product", "rate", "type"] = "number"
    measure: Measure = ""
    """What its numbers are, which tells the units that a heading may give it."""
    plausible: float = math.inf
    """A larger number is more likely a slip, and gets a warning."""
    default: float = 0.0
    in_months: str = ""
    """The headings that give it in months."""
    words: Mapping[float, str] = field(default_factory=dict)
    """The words that a cell may hold, by their number. NaN is an empty cell."""
    bounds: Mapping[str, Any] = field(default_factory=dict)
    """Those that a book adds to the contract's."""
    also_for: Sequence[str] = ()
    """The products that use it in a book, though their contract has no such field."""
    has_namesakes: bool = False
    """Whether its heading may stand over something else, as "rating" does over a credit rating."""

    @property
    def is_text(self) -> bool:
        """Whether its cells are never numbers. An id may be one."""
        return self.holds in ("word", "date", "sex", "product", "type")


class LinkWord(NamedTuple):
    """A word for how an amount grows, with the limits that it sets on each rise."""

    words: str
    link: _core.Link
    floor: float = -math.inf
    cap: float = math.inf
    index_name: str = ""


_INDEX = _core.Link.index
LINKS = (
    LinkWord("level flat nil", _core.Link.none),
    LinkWord("inflation inflationlinked index indexed indexlinked prices", _INDEX),
    LinkWord("rpi", _INDEX, index_name="RPI"),
    LinkWord("cpi cpih", _INDEX, index_name="CPI"),
    LinkWord("rpi_catchup rpicatchup", _core.Link.catch_up, index_name="RPI"),
    LinkWord("lpi5 lpi5% lpi05", _INDEX, 0, 0.05),
    LinkWord("lpi3 lpi3% lpi03", _INDEX, 0, 0.03),
    LinkWord("lpi2.5 lpi25 lpi25% lpi025", _INDEX, 0, 0.025),
)
LINK_WORDS: Mapping[float, str] = {code: link.words for code, link in enumerate(LINKS)}

IN_PLACE_OF = {"age": "birth_date", "dependant_age": "dependant_birth_date", "deferral": "retirement_age"}
"""The columns that another may fill."""


_LIFETIME = 100.0  # Years. More is probably months, or a calendar year.
_INDEX_LEVEL = 1.5  # Survival is at most 1, and a fixed leg may add a loading.
_LARGEST_SIZE = {"least": -1e100, "most": 1e100, "hint": "beyond that a total or a variance overflows"}

_RATING = dict(zip(("least", "most"), _core.RATINGS, strict=True)) | {"hint": "it is a factor, so write 135% as 1.35"}
_SHARE = {"least": 0, "most": 1, "hint": "it is a decimal, so write 50% as 0.5"}
_ANNUITY = ("annuity",)
_BIRTH = "birthdate dateofbirth dob"
_RATINGS = "rating ratingmultiplier ratingfactor mortalityrating mortalitymultiplier"

_MEMBERS = ("", "annuitant", "member", "primary", "insured", "policyholder")
_DEPENDANTS = ("dependant", "dependent", "spouse", "partner", "survivor", "reversion", "joint", "secondary")
_TIMING_ALIASES = {"arrears": "arrear", "advance": "due"}
_PRODUCT_ALIASES = {"annuity": "lifeannuity pension", "longevity_swap": "swap", "longevity_bond": "bond"}


def _each(whose: Sequence[str], what: str) -> str:
    return " ".join(who + word for who in whose for word in what.split())


def _rating(headings: str) -> Column:
    return Column(
        headings, "rate", "rate", _core.RATINGS[1], 1.0, bounds=_RATING, also_for=_ANNUITY, has_namesakes=True
    )


def _growth(headings: str, default: float = 0.0) -> Column:
    return Column(headings, "rate", "rate", LIKELY_ESCALATION, default, bounds=BOUNDS["escalation"], also_for=_ANNUITY)


COLUMNS = {
    "id": Column(
        "id " + _each(("policy", "contract", "member", "pol"), "id number no ref") + " policy reference ref pointid",
        "id",
    ),
    "member": Column(_each(["member"], "id number no ref") + " lifeid personid member", "id"),
    "product": Column(
        "product producttype contracttype instrument",
        "product",
        default=list(PRODUCTS).index("annuity"),
        words={code: f"{name.replace('_', '')} {_PRODUCT_ALIASES.get(name, '')}" for code, name in enumerate(PRODUCTS)},
    ),
    "sex": Column(_each(_MEMBERS, "sex gender") + " sexe geschlecht sexo", "sex"),
    "age": Column(_each(_MEMBERS, "age") + " currentage attainedage exactage ageyears alter edad", "age", "years"),
    "birth_date": Column(_each(_MEMBERS, _BIRTH) + " datedenaissance geburtsdatum fechadenacimiento", "date"),
    "rating": _rating(_each(_MEMBERS, _RATINGS)),
    "count": Column(
        "count policycount polsifinit",  # Not "lives", which may tell single from joint.
        default=1.0,
        bounds={"least": 0, "most": 1e10, "hint": "it is the number of lives"},
        also_for=tuple(PRODUCTS),
        has_namesakes=True,
    ),
    "amount": Column(
        "amount annualamount annualincome annualpension annualpayment annuityamount pension",
        "size",
        "money",
        default=1.0,
        bounds=_LARGEST_SIZE,
    ),
    "notional": Column("notional notionalamount nominal", "size", "money", bounds=_LARGEST_SIZE),
    "term": Column(
        "term termyears",
        measure="years",
        plausible=_LIFETIME,
        default=math.inf,
        in_months="termmonths",
        words={math.nan: "life forlife lifetime wholelife"},
        also_for=SCHEDULED,
    ),
    "frequency": Column(
        "frequency freq paymentfrequency paymentfreq paymentsperyear",
        default=1.0,
        words={math.inf: "continuous continuously", 1: "annual annually yearly a y", 4: "quarterly q", 12: "monthly m"}
        | {2: "halfyearly semiannual semiannually h hy sa", 26: "fortnightly", 52: "weekly w"},
        also_for=SCHEDULED,
    ),
    "timing": Column(
        "timing paymenttiming",
        "word",
        words={code: f"{word} in{word} {_TIMING_ALIASES[word]}" for code, word in enumerate(TIMINGS)},
    ),
    "deferral": Column(
        "deferral deferralyears deferralperiod deferment defermentperiod",
        measure="years",
        in_months="deferralmonths defermentmonths",
        also_for=SCHEDULED,
    ),
    "retirement_age": Column(
        "retirementage normalretirementage normalpensionage pensionage nra npa",
        "age",
        "years",
        bounds={"least": 0, "most": _LIFETIME, "hint": "it is an age in years"},
        also_for=_ANNUITY,
    ),
    "status": Column(  # Only to doubt a retirement age.
        "status memberstatus",
        "type",
        words={0: "deferred preserved active", 1: "pensioner retire inpayment annuitant dependant widow spouse"},
    ),
    "revaluation": _growth("revaluation revaluationrate revaluationindeferment"),
    "guarantee": Column(
        "guarantee guaranteeyears guaranteeperiod certainyears certainperiod",
        measure="years",
        plausible=35,  # Guarantees are sold for up to 30 years, and 36 is a usual number of months.
        in_months="guaranteemonths certainmonths",
        bounds={"most": _core.LONGEST_GUARANTEE, "hint": "it is in years"},
    ),
    "escalation": _growth("escalation escalationrate indexation cola colarate"),
    "escalation_type": Column(
        "escalationtype escalationbasis",
        "type",
        words={**LINK_WORDS, len(LINKS): "fixed"},
        also_for=_ANNUITY,
        has_namesakes=True,
    ),
    "escalation_cap": _growth("escalationcap increasecap", math.inf),
    "escalation_floor": _growth("escalationfloor increasefloor", -math.inf),
    "dependant_sex": Column(_each(_DEPENDANTS, "sex gender"), "sex"),
    "dependant_age": Column(_each(_DEPENDANTS, "age"), "age", "years"),
    "dependant_share": Column(
        _each(_DEPENDANTS, "share fraction proportion pct"),
        measure="rate",
        plausible=1,
        bounds=_SHARE,
        also_for=_ANNUITY,
    ),
    "dependant_birth_date": Column(_each(_DEPENDANTS, _BIRTH), "date"),
    "dependant_rating": _rating(_each(_DEPENDANTS, _RATINGS)),
    "dependant_probability": Column(
        _each(_DEPENDANTS, "probability present") + " proportionmarried joint",
        measure="rate",
        plausible=1,
        default=1.0,
        words={1: "true yes y", 0: "false no n"},
        bounds=_SHARE,
        also_for=_ANNUITY,
        has_namesakes=True,
    ),
    "dependant_start": Column(
        _each(_DEPENDANTS, "start"), "word", words={0: "retirement", 1: "death"}, also_for=_ANNUITY
    ),
    "maturity": Column("maturity maturityyears expiry", measure="years", plausible=_LIFETIME),
    "settlement": Column("settlement", measure="years", plausible=_LIFETIME, default=math.nan),
    "strike": Column("strike", measure="rate", plausible=_INDEX_LEVEL),
    "lower": Column("lower lowerstrike attachment", measure="rate", plausible=_INDEX_LEVEL),
    "upper": Column("upper upperstrike exhaustion", measure="rate", plausible=_INDEX_LEVEL),
    "fixed": Column("fixed fixedrate fixedrates fixedleg", "list", plausible=_INDEX_LEVEL),
    "times": Column("times paymenttimes", "list", "years", _LIFETIME),
}


def is_number(name: str) -> bool:
    """Tell whether a column's cells are single numbers, though a few words may stand among them."""
    return COLUMNS[name].holds in ("number", "size", "age", "rate")


def bounds_of(column: str) -> dict[str, Any]:
    """Return a column's bounds."""
    return BOUNDS.get(column, {}) | dict(COLUMNS[column].bounds)


@cache
def products_using(column: str) -> tuple[str, ...]:
    """Return the products that have a use for a column."""
    also = COLUMNS[column].also_for
    return tuple(name for name, kind in PRODUCTS.items() if name in also or any(f.name == column for f in fields(kind)))


@cache
def products_requiring(column: str) -> tuple[str, ...]:
    """Return the products whose contract has no default for a column."""
    return tuple(
        name for name, kind in PRODUCTS.items() if any(f.name == column and f.default is MISSING for f in fields(kind))
    )
