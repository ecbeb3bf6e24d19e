"""What the heading of a column of records means."""

import re
from functools import lru_cache
from typing import NamedTuple

from xl_ldp.tables.words import vocabulary
from xl_ldp.tables.words.headings import heading, plain
from xl_ldp.tables.words.vocabulary import DEFAULT, PART_OF_YEAR, PORTFOLIO, SOURCE, YEAR
from xl_ldp.tables.words.vocabulary import words as _words

# The nouns are the vocabulary's. The words that are added here mean this only in records.
_OBLIGOR = vocabulary.OBLIGOR | _words("entity partner party tiers")
_FACILITY = _words("facility loan account contract deal instrument isin cusip konto vertrag")
_ID = _words("id identifier identifiant key lei gvkey permno cik ticker ndg siren duns cif")
_NUMBER = vocabulary.NUMBER | _words("nummer code cd codigo codice ref reference")
_NAME = _words("name nom nombre nome naam")
_DATE = vocabulary.DATE | _words("dt data day timestamp")
_PERIOD = vocabulary.PERIOD | _words("yyyymm yyyymmdd")
_SNAPSHOT = _words(
    "snapshot snap reporting report reference ref asof observation obs stichtag position arrete"
    " cutoff berichts"
)
_EVENT = _words("action event effective valid from start change assignment approval decision")
_ENDING = _words(
    "to until till tot end exit withdrawal withdrawn cure cured closed closing bis fin"
)
_IN_FORCE = _words("valid effective eff gultig gueltig geldig valido valide")
_FROM = _words("from since ab von seit vanaf desde dal")
_END_OF_RATING = _IN_FORCE | _words("to until till end bis tot rating")
_CURE = _words("cure cured cures healed recovery recovered end exit gesundung genesung sortie fin")
_SECTOR = _words("sector secteur sektor settore setor")
_DESCRIPTION = _words(
    "country nation domicile region city state continent industry sector sic nace naics gics isic"
    " legal form land lander branche rechtsform sitz pays secteur ville pais industria paese"
    " settore setor sektor bransch kraj branza incorporation birth founded"
)
_GRADE = vocabulary.GRADE | {"note"}
_OF_GRADE = vocabulary.CLASS | _words(
    "internal interne interno final current new credit risk pd master long term lt code cd symbol"
)
_FLAG = vocabulary.FLAG | _words("marker is has y n yes no 0 1 kz")
_STATUS = _words("status state statut current currently im en")
_OUTCOME = _words("outcome next within following forward fwd ahead target")
_WEIGHT = _words("weight weights wgt wt freq gewicht poids ponderation peso")
_FILLERS = _words("of the in at d de du der di la unique legal business calendar fiscal")
_KNOWN = frozenset().union(
    _OBLIGOR, _FACILITY, _ID, _NUMBER, _NAME, _DATE, YEAR, PART_OF_YEAR, _PERIOD, _SNAPSHOT, _EVENT,
    _GRADE, _OF_GRADE, PORTFOLIO, DEFAULT, _FLAG, _STATUS, _OUTCOME, {"end"},
)  # fmt: skip
_HORIZON = re.compile(
    r"\b(\d+|one|two|three|five|ten|twelve) ?(?:(m|mo|mths?|months?)|y|yrs?|years?)\b"
)


class Meaning(NamedTuple):
    """Besides the roles that a user can name, `role` may be one of these:

    flag: a status or an outcome. ending: a date on which something ends.
    horizon: defaults over some other time than a year.
    """

    role: str = ""
    rank: int = 0  # the lowest is preferred
    understood: bool = False  # in every word
    form: str = ""  # events or snapshots, if the heading tells


NAMES, FACILITIES, BY_VALUES = 2, 3, 9  # ranks


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    phrase, months = _phrase(text), None
    if horizon := _HORIZON.search(phrase):
        one_year = horizon[1] in (("12", "twelve") if horizon[2] else ("1", "one"))
        phrase, months = phrase.replace(horizon[0], ""), 12 if one_year else 0
    words = set(phrase.split())
    if heading(text).says("pivot"):  # "Count of Customer ID" holds no identifiers
        return Meaning()

    def found(role: str, known: frozenset[str], rank: int = 0, form: str = "") -> Meaning:
        return Meaning(role, rank, words <= known | _FILLERS, form)

    times = _DATE | YEAR | PART_OF_YEAR | _PERIOD
    if words & DEFAULT or words in ({"outcome"}, {"target"}):
        if words & {"rate", "probability", "amount", "exposure", "loss", "reason", "type"}:
            return Meaning()
        if words & _GRADE:  # as in Fitch's "issuer default rating"
            return found("grade", _GRADE | _OF_GRADE | _OBLIGOR | DEFAULT)
        known = DEFAULT | _FLAG | _OBLIGOR
        if months == 0:
            return Meaning("horizon")
        if months or words & _OUTCOME:
            return found("outcome", known | _OUTCOME | YEAR | _STATUS)
        if words & _ENDING and words & _DATE:
            return Meaning("ending")
        if "in default" in phrase or words & _STATUS:
            return found("status", known | _STATUS | times | {"end"})
        if words & _DATE or (words & times and not words & (_FLAG | {"in", "during", "this"})):
            return found("default_date", DEFAULT | times | _OBLIGOR | {"start", "event"})
        return found("flag", known | {"event"})
    if words <= _STATUS | _OBLIGOR | _FLAG and words & {"status", "statut"}:
        return Meaning("status", 1, True)
    if words & times or (words & _IN_FORCE and words & (_FROM | _ENDING)):
        if words & _ENDING and not words & (YEAR | PART_OF_YEAR | _PERIOD | _SNAPSHOT):
            return Meaning("ending", understood=words <= _END_OF_RATING | _DATE)
        if words & _GRADE and words & {"end", "start", "at"} and not words & _DATE:
            return found("grade", _GRADE | _OF_GRADE | YEAR | {"end", "start"})
        form = (
            "snapshots"
            if words & _SNAPSHOT
            else "events"
            if words & (_EVENT | _IN_FORCE | _GRADE)
            else ""
        )
        rank = (form != "snapshots") + 2 * bool(words & YEAR)
        return found(
            "date",
            times | _SNAPSHOT | _EVENT | _FROM | _IN_FORCE | _GRADE | {"end", "key"},
            rank,
            form,
        )
    if (words & _GRADE and words & SOURCE) or words in ({"agency"}, {"model"}):
        return Meaning("portfolio", 1)
    if words & PORTFOLIO or words in ({"asset", "class"}, {"exposure", "class"}):
        known = PORTFOLIO | _NAME | _ID | _NUMBER | _OBLIGOR | {"asset", "exposure", "class"}
        return found("portfolio", known)
    if words & _GRADE or words in ({"risk", "class"}, {"class"}, {"pd", "class"}, {"bucket"}):
        return found("grade", _GRADE | _OF_GRADE | _OBLIGOR)
    labels = _ID | _NUMBER | _NAME
    if words & _FACILITY and words <= _FACILITY | labels:
        return Meaning("obligor", FACILITIES, True)
    if (
        words & _ID
        or (words & _OBLIGOR and (words & labels or len(words) == 1))
        or words == {"name"}
    ):
        rank = NAMES if words & _NAME else 0 if words & _OBLIGOR else 1
        return found("obligor", _OBLIGOR | labels, rank)
    return Meaning()


def is_plainly_identifier(text: str) -> bool:
    """Unlike "Obligor" or "Customer no", which may head a count."""
    words = set(_phrase(text).split())
    return bool(words & (_ID | _NAME) and words & (_OBLIGOR | _FACILITY))


def describes_the_obligor(text: str) -> bool:
    """As its country or industry does."""
    words = set(_phrase(text).split())
    further = _OBLIGOR | _NUMBER | _NAME | _ID | _DATE | _FILLERS | {"iso", "risk", "group"}
    return bool(words & _DESCRIPTION) and words <= _DESCRIPTION | further


def names_a_sector(text: str) -> bool:
    return not _SECTOR.isdisjoint(_phrase(text).split())


def names_a_cure(text: str) -> bool:
    return not _CURE.isdisjoint(_phrase(text).split())


def names_a_default(text: str) -> bool:
    return not DEFAULT.isdisjoint(_phrase(text).split())


def weighs_rows(text: str) -> bool:
    """As in a sample, and unlike a risk weight."""
    words = set(_phrase(text).split())
    return bool(words & _WEIGHT) and words <= _WEIGHT | {"sample", "sampling", "obs", "case"}


def names_an_id(text: str) -> bool:
    return not _ID.isdisjoint(_phrase(text).split())


def _phrase(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2}|\d)", " ", text[:100])
    phrase = " ".join(part for word in plain(spaced).split() for part in _split(word))
    return re.sub(r"\bas (of|at)\b", "asof", phrase)


def _split(word: str) -> list[str]:
    """Compounds such as customerid or Ausfalldatum."""
    if word not in _KNOWN:
        for cut in range(3, len(word) - 1):
            if word[:cut] in _KNOWN and {*(rest := _split(word[cut:]))} <= _KNOWN:
                return [word[:cut], *rest]
    return [word]
