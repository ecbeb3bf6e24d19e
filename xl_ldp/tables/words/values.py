"""What one cell says: that it is blank, that a flag is set, or that it may name someone."""

import re
from collections.abc import Collection

from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import heading, plain
from xl_ldp.tables.words.numbers import is_number

_MISSING = re.compile(
    r"|n/?a|n\.a\.|nan|nat|null|\(null\)|none|<na>|\\n|[-.?\u2013]|#", re.IGNORECASE
)
_YES = re.compile(
    r"-?1|y|yes|t|true|x|j|ja|wahr|o|oui|vrai|si|sim|d|default(ed)?|in default|bad|non ?performing"
    r"|ausfall|ausgefallen|defaut|impago"
)
_NO = re.compile(
    r"0|n|no|f|false|nein|nee|nej|nei|falsch|non|faux|nao|nd|no[nt]? ?(in )?default(ed)?|good"
    r"|performing|cured|active|current|normal|survived|lebend|kein ausfall|sain"
)
MOST_CATEGORIES = 60  # a column with more different texts holds names, keys or free text
LONGEST_LABEL = 40  # characters
ROWS_FOR_A_CATEGORY = 2  # on average, at the least


def text_of(value: object) -> str:
    """Without a formula's quotes around it, and with 7.0 as 7."""
    return re.sub(r'^="(.*)"$|^(-?\d+)[.,]0+$', r"\1\2", as_label(value))


def is_missing(value: object) -> bool:
    """A blank, as databases and statistical programs write one."""
    return _MISSING.fullmatch(text_of(value)) is not None


def as_flag(value: object) -> bool | None:
    text = text_of(value)
    word = text if text[:1] in "-." else plain(text)
    if _YES.fullmatch(word):
        return True
    return False if _NO.fullmatch(word) else None


def is_private(name: str, distinct: Collection[object], rows: int) -> bool:
    """Whether the column `name` looks like names, keys or free text, which are never shown.

    `distinct` are the different values in so many filled `rows`.
    """
    found = heading(name)
    if found.role == "identifier" and not found.says("defaults"):
        return True
    if found.says("comment") or (found.says("identifier") and found.role == "other"):
        return not all(as_flag(value) is not None for value in distinct)
    texts = [value for value in distinct if isinstance(value, str) and not is_number(value)]
    return (
        len(texts) > MOST_CATEGORIES
        or any(len(text) > LONGEST_LABEL for text in texts)
        or rows < ROWS_FOR_A_CATEGORY * len(texts)
    )
