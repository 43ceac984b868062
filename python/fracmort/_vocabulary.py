"""The words that the readers know in users' files. This module holds only data; a book's columns are in `books`.

Months, sexes and key names are lists of words between spaces. Most else is a regular expression. Unless a comment
says otherwise, all meet text that `tabular.fold` has put in lower case, with no accents, and with one space for any
punctuation but "%". Several titles are joined by " | ". The grammar of a number, an age or a date is with its parser.
"""

# --- Cells, in lower case but not folded ---

# A gap marks a value that was left out, and a spreadsheet's error one that is unknown.
GAPS = frozenset({"", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "nan", "null", "none"})
ERRORS = frozenset({"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!", "#spill!", "#calc!"})
# What may follow the number in an age's label, as in "65 years".
YEARS_OF_AGE = r"(?:years?(?: old)?|ans?|jahre?|jaar|år|años?|anni)"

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
    "hombre hombres masculino",
    "female": "f w female females women femme femmes feminin frauen weiblich weibliches mujer mujeres femenino woman",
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

# --- Standard tables and scales of improvement ---

# A title such as "qx, projected with improvements" names how a table was made, and not what it holds.
IMPROVEMENT_TITLES = (
    r"(^|\| )((?!\b(with|without|no|after|before|including|excluding|using|allowing|based)\b)[^|])*"
    r"(improvement|reduction (factor|in)|rates? of change|\bscale (mp|aa|bb|g2?)\b|amelioration|trendfunktion"
    r"|projection scale)"
)
# Scales that do not hold yearly rates: trends in an exponent, and factors that multiply mortality.
TRENDS = r"\blamb?da\b|\b(start|ziel)trend|trend ?(factor|fun[ck]tion)"
REDUCTION_FACTORS = r"reduction factor|multipl|\brf\b"
# Tables that are neither mortality nor improvements. A word for mortality in a nearer title outranks a decrement.
OTHER_SYMBOLS = r"[acdnt] ?[xy]|.*\b(force|hazard|intensity|mu ?x?|μ ?x?)\b.*"
OTHER_FACTORS = r"\b((selection|select|adjustment|factoring out|scaling) factors?|selektionsfaktor\w*)\b"
OTHER_DECREMENTS = (
    r"\b(lapses?|withdrawals?|surrenders?|turnover|persistency|storno\w*|incidence|inceptions?|recovery|remarriage"
    r"|disability|disablement|invalidisierung\w*|retirement (rates?|probabilit\w+))\b"
)
OF_MORTALITY = r"mortality|death|\blives\b|retiree|pensioner|annuitant|sterb"
ONE_GENERATION = r"\b(yob|born in|geburtsjahr\w*)\b"

# --- Yield curves ---

# What a curve's heading or title says that it holds. The first kind that matches wins.
CURVE_KINDS = {
    "forward": r"forwards?|fwds?",
    "par": r"par",
    "discount": r"discounts?(?! (rates?|curve))( ?factors?)?|df|(bond|zcb|zero coupon) prices?",
    "zero": r"zeros?( ?coupon)?( ?rates?)?|spot( ?rates?)?|zc",
    "unclear": r"swaps?|yields?|ytm|treasury",
}
COMPOUNDING_NAMES = {
    "continuous": r"\bcontinuous",
    "annual": r"annual(ly)? (compound|effective)|(compound\w*|effective) annual|rate annual\b",
}
OTHER_COMPOUNDING = r"\b(semi ?annual|quarterly compound|monthly compound|simple)"
OWN_CONVENTIONS = "%|per ?cent|decimal|compound|continuous|annual"  # These override a publisher's.
BANK_OF_ENGLAND_TITLE = r"(^|\| )uk (implied )?(nominal|real|inflation|ois) spot curve( short end)?( \||$)"
MATURITY_HEADING = (
    r"(?=.)((time|term|years) to )?(maturit(y|ies|e)|term|tenor|time|duration|horizon|laufzeit|t)?"
    r" ?(in )?(?P<unit>years?|yrs?|y|jahren?|months?|days?)?"
)
# By the first letter of a maturity's unit.
MATURITIES_PER_YEAR = {"y": 1, "j": 1, "m": 12, "w": 365 / 7, "d": 365}

# --- Units ---

# The three kinds of file accept different spellings of "per cent". A sign after a number, as in "95 %", is no unit.
CURVE_PER_CENT = r"(?<![0-9] )(%|\b(per ?cent|pct|percentage)\b)"
BOOK_PER_CENT = r"(?<![0-9] )%|per ?cent|pct|prozent"
TABLE_SCALE = (
    r"\b(?:per|pour|je|x) ?(?P<size>10+(?: 000)*|1(?: 000)+|100k|thousand|mille|cent)\b"
    r"(?! (?:000|live|born|births|interest))(?: survivors| survivants)?"
    r"|^(?P<factor>1000+) ?(?=[qm])|(?<![0-9] )(?:in )?(?:%|\bpercent\b)"
)
SCALE_SIZES = {"100k": "100000", "thousand": "1000", "mille": "1000", "cent": "100"}
# A book's headings, by what the column measures: how many of each period make a year, and multiples of the unit.
BOOK_PERIODS: dict[str, dict[str, float]] = {
    "years": {
        r"mo?n?ths|\bmos?\b|\bmois\b|monate|meses": 12,
        "weeks|wks": 52,
        "quarters|trimestres": 4,
        r"\bdays\b": 365,
    },
    "money": {
        r"mo?n?thly|\b(per|a) month\b|\bp (c )?m\b|pcm\b|mensu[ae]l|monatlich|monats": 12,
        r"weekly|\b(per|a) week\b|\bp w\b": 52,
        r"quarterly|\b(per|a) quarter\b|trimestriel|vierteljahr\w*": 4,
        "fortnightly": 26,
        "half ?yearly|semi ?annual": 2,
    },
}
BOOK_SCALES: dict[str, dict[str, float]] = {
    "money": {
        r"\b(000s?|1000s)\b|thousand|\b(cur k|k ?cur|[kt]eur|kgbp|kusd|tsd)\b": 1e3,
        r"million|\bmio\b": 1e6,
    },
    "rate": {r"\bbps?\b|basis points": 1e-4},
}
# Words that hint at a unit but do not settle it.
_ANY_PERIOD = r"mo?n?th|week|fortnight|quarter|daily|monat|trimest|semest|\b(days?|wk|mo|mtl|mois|mes)\b"
UNIT_HINTS = {
    "years": rf"{_ANY_PERIOD}|\bm\b|payments|(last|next) birthday",
    "money": rf"{_ANY_PERIOD}|half|instal|per payment|pence|cents|\b(p[mw]|k|cur m|m cur|mn|mm|bn)\b",
    "rate": _ANY_PERIOD,
    "": rf"months|per month|weeks|interval|{BOOK_PER_CENT}",
}
# Beside a period, these may mean a yearly amount that is paid monthly, or another period, such as four-weekly.
RIVAL_PERIODS = r"year|annu|\bp ?a\b|paid|payable|\b(bi|two|three|four|six|[0-9])\b"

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
    r"|commut|lump|refund|protect|\bvp\b|death|deceas|\bdied\b|\bdod\b|proportion|share|\bpct\b|percent|%"
    r"|amount|pension|annuit|benefit|income|pay|instal|freq|timing|accru|\brate\b|charge|expense|currency"
    r"|\b(count|lives|weight|pols|age|dob|born|sex|gender)\b|birth|number of|rente|dynami|hinterblieb|naissance|geburt"
)
