"""Every word that the readers know in users' files. This module holds only data.

Months, sexes, key names and a book's headings and cells are lists of words between spaces. Most else is a regular
expression. Unless a comment says otherwise, all meet text that `tabular.fold` has put in lower case, with no accents,
and with one space for any punctuation but "%". Several titles are joined by " | ". The grammar of a number, an age or a
date is with its parser.

No list is complete, so no guard may rest on a word being absent from one. A guard lists the words that are known to be
harmless, and doubts the rest.
"""

import math

# --- Cells, in lower case but not folded ---

# A gap marks a value that was left out, and a spreadsheet's error one that is unknown.
GAPS = frozenset({"", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "nan", "null", "none"})
ERRORS = frozenset({"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!", "#spill!", "#calc!"})
# What may follow the number in an age's label, as in "65 years".
YEARS_OF_AGE = r"(?:years?(?: old)?|ans?|jahre?|jaar|år|años?|anni)"
# What may follow an age or a year to make it an open group, and what may come before the 1 of "under 1".
AND_OLDER = r"(?:and|or) (?:over|older|more)|plus|et plus|ou plus|und mehr|und älter"
AND_YOUNGER = r"(?:and|or) (?:under|younger|less)"
AND_LATER = r"onwards?|(?:and|or|&) (?:later|after)"
UNDER = r"under|less than|unter|moins de"
# What may follow the number in a maturity's label, as in "6M".
TENOR_UNITS = r"y|yrs?|years?|m|mos?|months?|w|wks?|weeks?|d|days?"

# --- Months ---

# Each month's names, from January. Any start of a name counts, if it fits only one month.
MONTHS = (
    "january janvier januar janner enero gennaio januari",
    "february fevrier februar febrero febbraio februari",
    "march mars marz maerz mrz marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juin juni junio giugno",
    "july juillet juli julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october octobre oktober octubre ottobre",
    "november novembre noviembre",
    "december decembre dezember diciembre dicembre",
)

# --- Sexes ---

SEX_NAMES = {
    "male": "m h male males men homme hommes masculin manner maenner mannlich maennlich mannliches man "
    "hombre hombres masculino mannen mannelijk maschi maschile uomini homens menn maend miehet mezczyzni",
    "female": "f w female females women femme femmes feminin frauen weiblich weibliches mujer mujeres femenino woman "
    "vrouw vrouwen vrouwelijk femmine femminile donne mulheres feminino kvinnor kvinner kvinder naiset kobiety",
    "total": "b t u total both all unisex persons combined ensemble insgesamt gesamt",
}
# Beside these words for men, or under such a heading, M may be "mujer" and not "male".
IBERIAN_MEN = {"h", "v", "hombre", "hombres", "varon", "homem"}
IBERIAN_SEX_HEADING = "sexo|genero"
BOTH_SEXES = (
    r"\b(1x1 total|both sexes|sexes combined|unisex|(males|men) (combined|together)|gender blended)\b"
    r"|males? total$|% (fe)?male blend"
)
WOMENS_RATE = r"\b(1?[qm]) ?y(t?)\b"  # Actuaries write x for a man's age and y for a woman's.

# --- Mortality tables: headings and titles ---

# The headings of the columns that say whose value a row holds, written without spaces.
KEY_NAMES = {
    "age": "age ages ageyears ageinyears agex agenum exactage attainedage agelastbirthday agegroup alter edad x "
    "agenearestbirthday ageanb agealb anb alb attage leeftijd idade alder",
    "year": "year years calendaryear period annee jahr ano yr timeperiod time t",
    "birth": "yearofbirth birthyear born yob cohort birthcohort generation geburtsjahr",
    "sex": "sex gender sexe geschlecht sexo",
    "population": "country popname geo region state location",
}
IMPROVEMENT = "rates of improvement"
# A whole heading without its spaces, by the quantity that it names. Under "" are those that name none.
QUANTITY_HEADINGS = {
    "qx": r"1?q(xt?)?|qxx1|(death|mortality)?prob(ability|abilities)?(ofdeath|ofdying|death)?(qx)?"
    r"|(sterbewahrscheinlichkeit|quotients?demortalite)(qx|qxx1)?",
    "mx": r"1?mxt?|(central(death|mortality)?|death)rates?(mx)?",
    "deaths": r"(numberof)?deaths?(counts?)?|dxt",
    "exposures": r"(central|initial)?expos(ures?|ed)(torisk)?(central|initial)?|personyears|ext",
    "population counts": r"pop(ulation)?(size|counts?)?",
    "lx": r"[ls]x|(numberof)?(survivors|survivante?s|uberlebende)([ls]x)?",
    "survival probabilities": r"px|survival",
    "life expectancies": r"ex|(lifeexpectancy|esperancedevie)(ex)?",
    IMPROVEMENT: r"(mortality)?improvements?(rates?)?",
    "": r"(obs)?values?|rates?|mortality(rates?)?|",
}
# Words within a title, by the quantity that they name.
QUANTITY_TITLES = {
    "qx": r"q ?x|(death|mortality) probabilit\w+|probabilit\w+ of (death|dying)"
    r"|quotients? de mortalite|sterbewahrscheinlichkeit(en)?",
    "mx": r"m ?x|death rates?|central (mortality )?rates?",
    "deaths": r"deaths(?! per\b)",
    "exposures": r"exposures?|exposed to risk",
    "population counts": r"population (size|counts?|estimates?)|^population$",
    "lx": r"survivors|l ?x",
    "life expectancies": r"life expectanc\w+",
}
# What a long heading adds to a quantity's name: "at age x", "between ages x and x+1".
AT_AGE = r" (at|a l|im|between|entre)( exact| les)? (ages?|alter) x( (and|et|bis) x 1)?$"
# The labels of rows that are no single age or year.
SUMMARY_LABELS = {"total", "tot", "all", "all ages", "unk", "unknown"}
# Words in a header that do not show its labels 0, 1, 2, ... to be ages.
NOT_AGE_HEADINGS = {"row", "index", "no", "id", "unnamed", *KEY_NAMES["year"].split()}
# Titles that say the years are years of birth, that only suggest so, and that say they are calendar years.
BIRTHS = r"cohort (1x1|life table)|years? of birth|birth (year|cohort)|annees? de naissance"
COHORTS = r"cohort|generation"
CALENDAR_YEARS = r"period (1x1|life table)|calendar year"
COHORT_FILES = r"(?i:[mfb]ltcoh|cohlifetables)|\bc(Mx|Exposures)_1x1"  # Names of files, not folded.
BIRTH_CORNERS = {"birth", "cohort", "generation"}  # In the corner cell of a wide table.
AGE_REACHED = r"age (atteint|reached) (dans|in|during)"
AGE_DEFINITION = r"\bage (nearest|last|next)\b|\ba([nl])b\b"
CENTRAL_RATES = "central (death|mortality|rate)"
KINDS_OF_EXPOSURE = "initial|central|(?:start|beginning) of"

# --- Standard tables and scales of improvement ---

# A title such as "qx, projected with improvements" names how a table was made, and not what it holds.
IMPROVEMENT_TITLES = (
    r"(^|\| )((?!\b(with|without|no|after|before|including|excluding|using|allowing|based)\b)[^|])*"
    r"(improvement|reduction (factor|in)|rates? of change|\bscale (mp|aa|bb|g2?)\b|amelioration|trendfunktion"
    r"|projection scale)"
)
# Scales that do not hold yearly rates: trends in an exponent, and factors that multiply mortality.
TRENDS = (
    r"\blamb?da\b|λ|trend|tenden|\bexp(onent\w*)?\b|mejora|\blog\b|continuous|\be (f|l|k) t\b|\bf(bar)? ?[0-9]? [xy]\b"
)
# A scale is known to hold yearly rates if it has one of the first words, or has only the second and the sexes.
YEARLY_SCALES = r"improvement|reduction|amelioration|\b(scale|mp|cmi|(g2|aa|bb)[xy]?)\b"
PLAIN_SCALE = "age ages x year years rate rates value values annual yearly per cent percent decimal in by and sheet"
REDUCTION_FACTORS = r"reduction factor|multipl|\brf\b"
# Tables that are neither mortality nor improvements. A word for mortality in a nearer title outranks a decrement.
OTHER_SYMBOLS = r"[acdnt] ?[xy]|.*\b(force|hazard|intensity|mu ?x?|μ ?x?)\b.*"
OTHER_FACTORS = r"\b((selection|select|adjustment|factoring out|scaling) factors?|selektionsfaktor\w*)\b"
OTHER_DECREMENTS = (
    r"\b(lapses?|withdrawals?|surrenders?|turnover|persistency|storno\w*|incidence|inceptions?|recovery|remarriage"
    r"|disability|disablement|invalidisierung\w*|retirement (rates?|probabilit\w+))\b"
)
OF_MORTALITY = r"mortality|death|\blives\b|retiree|pensioner|annuitant|sterb"
BASE_YEAR = r"\b(?:base ?year|basisjahr) (?:is |of )?"
ALREADY_PROJECTED = r"\b(projected|improved)\b"
SELECT_DURATION = r"\b(dur(ations?)? ?[0-9]+|select)\b"
ULTIMATE_DURATIONS = r"(?i)dur\w*\W*[0-9]+ ?(\+|and over)"  # Not folded, like the next.
ULTIMATE_COLUMN = r"(?i)\bult|\+|and over"
ONE_GENERATION = r"\b(yob|born in|geburtsjahr\w*)\b"

# --- Yield curves ---

# What a curve's heading or title says that its numbers are. The first quantity that matches wins.
YEAR_ON_YEAR = r"yoy|y o y|y y|year (on|over|to) year|(annual|yearly) (changes?|increases?|growth|rises?)|glissement"
CURVE_QUANTITIES = {
    "forward": rf"forwards?|fwds?|{YEAR_ON_YEAR}",
    "par": r"par",
    "discount": r"discounts?(?! (rates?|curve))( ?factors?)?|df|(bond|zcb|zero coupon) prices?",
    "zero": r"zeros?( ?coupon)?( ?rates?)?|spot( ?rates?)?|zc|break ?even",
    "index": r"index(?! (linked|swaps?))( levels?| values?)?|indice|price levels?|accumulation( factors?)?",
    "unclear": r"swaps?|yields?|ytm|treasury",
}
# A title's "forward" is prose, as in "rolled forward to March", unless it is used like this.
NAMES_FORWARDS = rf"\b(forward (\w+ )?(rates?|curves?)|forwards|fwds?|{YEAR_ON_YEAR})\b"
ONE_YEAR = r"\b(1 ?(y|yr|year)|one year|12 ?m(onths?)?)\b"
INSTANTANEOUS = r"\binstantaneous"
RATE = r"\brates?\b"
# The words beside "rate" that leave it a zero rate.
PLAIN_RATE = (
    "rate rates interest discount curve risk free rfr nominal real decimal decimals annual annually annualised "
    "annualized effective continuous continuously compounded compounding convertible semi semiannual semiannually half "
    "yearly quarterly monthly p a pa per annum in as with no without va eur euro gbp usd chf jpy cad aud sek nok dkk"
)
# Whether rates are in money, in prices of today, or those of inflation. A real rate's words mention inflation too.
CURVE_KINDS = {
    "real": r"\b(real|reale?n?zins\w*|reels?|reelle?s?|reele|reales|tips|linkers?)\b"
    r"|\b(index|inflation|[rc]pi) (linked|indexed|protected|adjusted)\b(?! swaps?)"
    r"|\b(net of|after|less|ex|excl\w*|minus) (inflation|[rc]pi)\b",
    "inflation": r"\binfla[tcz]\w*|\b(rpi|cpih?|hicpx?|hvpi|vpi|ipc|bei|break ?even"
    r"|teuerung\w*|price (index|levels?))\b",
    "nominal": r"\bnomina[lu]\w*|\bois\b",
}
# Mentions of inflation that say nothing of a curve's kind: denials, what is being valued, and a discount curve's notes.
ASIDES_ON_INFLATION = (
    r"\b(not|non|no|un)( ?\w+){0,2} ?(inflation|[rc]pi)\b|\b\w+ linked (benefit|pension|liabilit|annuit)\w*"
    r"|(?<=discount curve )[^|]*\binflation\b(?! (swap|linked|indexed|protected|adjusted))"
)
# Whether a title, a sheet's name or a file's name denies a volatility adjustment, or affirms one.
_VA = r"(va|volatility adj\w*|volatilitatsanpassung)"
VOLATILITY_ADJUSTMENT = {
    False: rf"\b(no|non|without|w o|excl\w*|ex|sans|hors|ohne|zonder|sin) (the )?{_VA}\b|\b{_VA} (not|excl\w*)\b",
    True: rf"(\b(with|incl\w*|plus|mit|avec|met|con|spot|rates?|rfr|curve) (the |a )?|(^|\| )){_VA}\b",
}
# Each compounding's words. They count only beside a word for compounding, but for those of the next table.
COMPOUNDING_NAMES = {
    "semiannual": r"(semi|bi) ?annual(ly)?|half ?yearly|twice a year|halbjahrlich\w*|semestriel\w*",
    "quarterly": r"quarterly|vierteljahrlich\w*|trimestriel\w*",
    "monthly": r"monthly|monatlich\w*|mensuel\w*",
    "continuous": r"continuous(ly)?|stetig\w*|continue?",
    "annual": r"annual(ly)?|yearly|jahrlich\w*|annuel\w*",
    "other": r"daily|weekly|simple",
}
COMPOUNDING_ALONE = {
    "semiannual": r"(semi|bi) ?annual(ly)?|bond equivalent",
    "continuous": r"continuous(ly)?",
    "annual": r"(?<=rate )annual",
    "other": r"simple",
}
COMPOUNDED = r"compound\w*|comp|convertible|effective|verzins\w*|capitalis\w*|compos\w*"
OWN_CONVENTIONS = "%|per ?cent|decimal|compound|continuous|annual"  # These override a publisher's.
BANK_OF_ENGLAND_TITLES = {
    "zero": r"(^|\| )uk (implied )?(nominal|real|inflation|ois) spot curve( short end)?( \||$)",
    "forward": r"(^|\| )uk instantaneous (implied )?(forward )?(nominal|real|inflation|ois) (forward curve|rates)",
}
MATURITY_HEADING = (
    r"(?=.)((time|term|years) to )?(maturit(y|ies|e)|term|tenor|time|duration|horizon|laufzeit|t)?"
    r" ?(in )?(?P<unit>years?|yrs?|y|jahren?|months?|days?)?"
)
# By the first letter of a maturity's unit.
MATURITIES_PER_YEAR = {"y": 1.0, "j": 1.0, "m": 12.0, "w": 365 / 7, "d": 365.0}

# The columns of a file of economic scenarios, each by its keys from the likeliest.
SCENARIO_HEADINGS = {
    "scenario": "scenario scenarioid scenarioname scenarionumber scenariono scen trial simulation sim simid path run "
    "iteration szenario",
    "variable": "variable curve curvename series output measure parameter riskfactor name",
    "value": "value values rate rates",
}
# In such a file these give the date of a scenario's path, and not a maturity.
TIME_STEPS = r"time|t|horizon|years?|months?|time ?steps?|steps?|projection (years?|months?)|periods?"

# A maturity's unit, wherever it stands in a heading, by its key in `MATURITIES_PER_YEAR`.
MATURITY_UNITS = {
    "m": r"months?|mths?|mos?|m|monaten?|mois|maanden|meses|mesi",
    "w": r"weeks?|wks?|wochen|semaines",
    "d": r"days?|d|tagen?|jours|dagen|dias",
    "y": r"years?|yrs?|y|jahren?|ans|annees|jaren|anos|anni",
}
# Words in a curve's name that leave it that curve, beside those of `PLAIN_RATE`. Any other, such as "wedge", may not.
PLAIN_CURVE = "price prices yield yields term structure implied expected % per cent percent pct value values"
MEASURES = r"\b(real world|risk neutral)\b"  # They describe the generator, and not the kind of rate.

# --- Units ---

# A sign after a number, as in "95 %", is no unit.
PER_CENT = r"(?<![0-9] )(?:%|(?:per ?cent(?:ages?|uale)?|pct|pro[zc]ent|pour ?cent(?:age)?|por ciento|porcentaje)\b)"
TABLE_SCALE = (
    r"\b(?:per|pour|je|x) ?(?P<size>10+(?: 000)*|1(?: 000)+|100k|thousand|mille)\b"
    r"(?! (?:000|live|born|births|interest))(?: survivors| survivants)?"
    rf"|^(?P<factor>1000+) ?(?=[qm])|(?<![0-9] )(?:in |en )?(?:\b|(?=%)){PER_CENT}"
)
SCALE_SIZES = {"100k": "100000", "thousand": "1000", "mille": "1000"}
# A book's headings, by what the column measures: how many of each period make a year, and multiples of the unit.
BOOK_PERIODS: dict[str, dict[str, float]] = {
    "years": {
        r"mo?n?ths|\bmos?\b|\bmois\b|monate|meses|\bmesi\b|maanden": 12,
        "weeks|wks": 52,
        "quarters|trimestres": 4,
        r"\bdays\b": 365,
    },
    "money": {
        r"(semi|half|twice( a| per)?) ?month(ly)?": 24,
        r"mo?n?thly|\b(per|a) month\b|\bp (c )?m\b|pcm\b|mensu[ae]l(le)?|monatliche?|monats|\b(per )?maand(elijks)?"
        r"|\bmensile\b|\bmensal\b|\bpar mois\b|\bpro monat\b": 12,
        r"weekly|\b(per|a) week\b|\bp w\b": 52,
        r"quarterly|\b(per|a) quarter\b|trimestriel(le)?|vierteljahr\w*": 4,
        "fortnightly": 26,
        "half ?yearly|semi ?annual(ly)?": 2,
    },
}
BOOK_SCALES: dict[str, dict[str, float]] = {
    "money": {
        r"\b(000s?|1000s)\b|thousand|\b(tausend|milliers|cur k|[kt] ?cur|[kt]eur|kgbp|kusd|tsd)\b": 1e3,
        r"million|\bmio\b": 1e6,
    },
    "rate": {r"\bbps?\b|basis points": 1e-4},
}
# Words that hint at a unit but do not settle it.
_ANY_PERIOD = r"mo?n?th|week|fortnight|quarter|daily|monat|trimest|semest|\b(days?|wk|mo|mtl|mois|mes)\b"
UNIT_HINTS = {
    "years": rf"{_ANY_PERIOD}|\bm\b|payments|(last|next) birthday",
    "money": r"pence|cents|\b(k|cur m|m cur|mn|mm|bn)\b",
    "rate": _ANY_PERIOD,
    "": rf"months|per month|weeks|interval|{PER_CENT}",
}
PAY_PERIOD_HINTS = (
    rf"{_ANY_PERIOD}|half|instal|per payment|\b1 [0-9]{{1,2}} [a-z]|\btimes\b|\b(p[mw]|twice|bi ?annual\w*)\b"
)
# Beside a period, these may mean a yearly amount that is paid monthly, or another period, such as four-weekly.
RIVAL_PERIODS = r"year|annu(?!it)|\bp ?a\b|paid|payable|\b(bi|two|three|four|six|[0-9])\b"
# A year that is only mentioned, as in "year end 2025", is no period.
YEARLY = (
    r"\b(annu(?!it)|yearly|p ?a\b|jahres|ja?ehrlich|jahrlich|jaar(lijks|bedrag|pensioen|uitkering)|anual)\w*"
    r"|\b(per|a|pro|je|par|por|al) (year|yr|y|jahr|jaar|an|ann?o)\b|\b(year|yr|y|jahr|jaar|an|ann?o|j)$"
)
YEARS = r"\b(years?|yrs?|jahren?|jaren|an(o?s|nees|ni))\b"  # As the unit of a span of time.
# Where a unit may begin in a tranche's heading, which is not folded.
START_OF_UNIT = r"[(\[/]|\b(per|pro|par|por)\b"
# Words that are known to name no period. Several may be joined, as in "rentenbetrag".
NO_PERIOD = (
    "amount amt pension pensions pen benefit benefits ben annuity income payment payments pmt pay payable paid size "
    "sum value notional nominal gross net total current accrued deferred revalued initial original member scheme gmp "
    "excess pre post tranche date leaving retirement remaining the of at in en per as s cur basic insured "
    "gbp eur usd chf cad aud nzd sek nok dkk isk jpy pln czk huf zar hkd sgd "
    "rente renten betrag leistung hohe brutto netto montant prestation brut de du la bedrag pensioen uitkering importe "
    "renta importo pensione rendita"
)

# --- A book's headings and cells, written without spaces ---


def _each(whose: tuple[str, ...], what: str) -> str:
    return " ".join(who + word for who in whose for word in what.split())


_MEMBERS = ("", "annuitant", "member", "primary", "insured", "policyholder")
_DEPENDANTS = ("dependant", "dependent", "spouse", "partner", "survivor", "reversion", "joint", "secondary")
_BIRTH = "birthdate dateofbirth dob"
_RATINGS = "rating ratingmultiplier ratingfactor mortalityrating mortalitymultiplier"

# The headings of the columns that have several, the best first. Any other column has only its own name.
BOOK_HEADINGS = {
    "id": "id " + _each(("policy", "contract", "member", "pol"), "id number no ref") + " policy reference ref pointid",
    "member": _each(("member",), "id number no ref") + " lifeid personid member",
    "product": "product producttype contracttype instrument",
    "sex": _each(_MEMBERS, "sex gender") + " sexe geschlecht sexo",
    "age": _each(_MEMBERS, "age") + " currentage attainedage exactage ageyears alter edad",
    "birth_date": _each(_MEMBERS, _BIRTH) + " datedenaissance geburtsdatum fechadenacimiento",
    "rating": _each(_MEMBERS, _RATINGS),
    "count": "count policycount polsifinit",  # Not "lives", which may tell single from joint.
    "amount": "amount annualamount annualincome annualpension annualpayment annuityamount pension",
    "notional": "notional notionalamount nominal",
    "term": "term termyears",
    "frequency": "frequency freq paymentfrequency paymentfreq paymentsperyear",
    "timing": "timing paymenttiming",
    "deferral": "deferral deferralyears deferralperiod deferment defermentperiod",
    "deferral_months": "deferralmonths defermentmonths",
    "retirement_age": "retirementage normalretirementage normalpensionage pensionage nra npa",
    "status": "status memberstatus",
    "revaluation": "revaluation revaluationrate revaluationindeferment",
    "leaving_date": "leavingdate dateofleaving dateleft dol",
    "amount_at_leaving": _each(("amount", "pension"), "atleaving atdateofleaving atdol"),
    "commuted_share": "commutedshare commutedproportion commutedpct",
    "index": "index inflationindex priceindex",
    "increase_date": "increasedate pensionincreasedate escalationdate",
    "table": "table mortalitytable",
    "dependant_table": _each(_DEPENDANTS, "table"),
    "deferment_table": "defermenttable deferraltable preretirementtable",
    "dependant_age_gap": _each(_DEPENDANTS, "agegap"),
    "entry_date": "entrydate dateofentry",
    "exit_date": "exitdate dateofexit",
    "death_date": "deathdate dateofdeath dod",
    "guarantee": "guarantee guaranteeyears guaranteeperiod certainyears certainperiod",
    "guarantee_months": "guaranteemonths certainmonths",
    "escalation": "escalation escalationrate indexation cola colarate",
    "escalation_type": "escalationtype escalationbasis",
    "escalation_cap": "escalationcap increasecap",
    "escalation_floor": "escalationfloor increasefloor",
    "dependant_sex": _each(_DEPENDANTS, "sex gender"),
    "dependant_age": _each(_DEPENDANTS, "age"),
    "dependant_share": _each(_DEPENDANTS, "share fraction proportion pct"),
    "dependant_birth_date": _each(_DEPENDANTS, _BIRTH),
    "dependant_rating": _each(_DEPENDANTS, _RATINGS),
    "dependant_probability": _each(_DEPENDANTS, "probability present") + " proportionmarried joint",
    "dependant_start": _each(_DEPENDANTS, "start"),
    "maturity": "maturity maturityyears expiry",
    "lower": "lower lowerstrike attachment",
    "upper": "upper upperstrike exhaustion",
    "fixed": "fixed fixedrate fixedrates fixedleg",
    "times": "times paymenttimes",
}
PRODUCT_ALIASES = {"annuity": "lifeannuity pension", "longevity_swap": "swap", "longevity_bond": "bond"}
# The words that a column's cells may hold, by the number that each stands for. NaN is an empty cell.
CELL_WORDS: dict[str, dict[float, str]] = {
    "term": {math.nan: "life forlife lifetime wholelife"},
    "frequency": {
        math.inf: "continuous continuously",
        1: "annual annually yearly a y",
        4: "quarterly q",
        12: "monthly m",
        2: "halfyearly semiannual semiannually h hy sa",
        24: "semimonthly halfmonthly twicemonthly",
        26: "fortnightly",
        52: "weekly w",
    },
    "timing": {0: "arrears inarrears arrear", 1: "advance inadvance due"},
    "dependant_probability": {1: "true yes y", 0: "false no n"},
    "dependant_start": {0: "retirement", 1: "death"},
    "first_increase": {0: "full", 1: "proportionate proportional prorata prorated"},
    "reduction": {0: "member_death memberdeath member primary", 1: "either_death eitherdeath either firstdeath"},
}
# How an amount grows. Any other word is taken for the name of an index, which the market must then have.
LEVEL = "level flat nil"
FIXED = "fixed"
ANY_INDEX = "inflation inflationlinked index indexed indexlinked prices"
USUAL_INDICES = "rpi cpi cpih"  # A market's only curve of inflation serves for these, though it has no name.
LIMITED = "lpi"  # Limited price indexation, which needs a cap, and has a floor of 0.
CATCH_UP = "catchup"  # After the name of an index.
LIMITS_WITHOUT_POINTS = {"lpi05": 5, "lpi03": 3, "lpi25": 2.5, "lpi025": 2.5}  # The cap, in per cent.

# --- A member's status ---

SURVIVORS = (
    "dependant dependants dependent dependents widow widower widows spouse survivor beneficiary witwe witwer veuve"
)
# A status is known only if every one of its words is. The first kind that has one of them wins, so a "deferred
# pensioner" is deferred. An active member still earns a pension, which is therefore to come.
STATUS_WORDS = {
    "gone": "deceased dead died death transferred surrendered lapsed cancelled canceled expired ceased commuted "
    "refunded forfeited cashed verstorben decede overleden fallecido",
    "deferred": "deferred deferreds def preserved active actives vested leaver anwarter anwaerter aktiv aktive actif "
    "differe slaper actief diferido activo",
    "in_payment": "pensioner pensioners retired retiree retirees retirement payment pay paying inpayment inpay "
    "annuitant annuitants immediate rentner rentnerin retraite retraitee rentier gepensioneerd jubilado pensionista "
    + SURVIVORS,
    "alive": "alive live living force inforce current",
}
STATUS_FILLERS = "member participant pension annuity in status early late normal ill health s"
# These describe a deferred member's employment. Beside a pension in payment, they may mean that it has ended.
LEFT_SERVICE = "inactive terminated term"

# --- A book's rows of totals, and its unused columns ---

# For a label as it stands, not folded.
ROW_OF_TOTALS = r"(?i)^\s*((grand |sub[- ]?)?totals?\b|(sum|summe|gesamt|insgesamt):?\s*$)|\stotal\s*$"
# Headings that only describe a row outrank those that may bear on its value, so "spouse name" is harmless.
DESCRIBES_ROW = (
    r"\b(sur|fore|first|last)?names?\b|\b(id|ref|reference|title|initials|address|post ?code|zip|e ?mail|(tele)?phone"
    r"|notes?|comments?)\b|\b(member|policy|pension|payroll|scheme|ni) (number|no)\b"
)
BEARS_ON_VALUE = (
    r"rating|rated|loading|mortal|\bmort\b|impair|smok|health|underw|multipl|factor|adjust|setback|offset"
    r"|escal|increas|index|inflat|revalu|uplift|\b(rpi|cpi|lpi\d*|cola|cap|floor|gmp|step\w*|palier)\b"
    r"|depend[ae]n|spous|partner|widow|surviv|revers|joint|married|marital|child|orphan|overlap|reduc"
    r"|guarant|certain|defer|retire|\b(nr[ad]|np[ad]|term|start|end|cease|expiry|effective|form)\b|commenc|bridg"
    r"|commut|lump|\btable\b|refund|protect|\bvp\b|death|deceas|\bdied\b|\bdod\b|proportion|share|\bpct\b|percent|%"
    r"|amount|pension|annuit|benefit|income|pay|instal|freq|timing|accru|\brate\b|charge|expense|currency"
    r"|\b(count|lives|weight|pols|age|dob|born|sex|gender)\b|birth|number of|rente|dynami|hinterblieb|naissance|geburt"
)
