"""What one cell says: that it is blank, or that a flag is set."""

import re

from xl_ldp.tables.sheet import as_label
from xl_ldp.tables.words.headings import plain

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


def text_of(value: object) -> str:
    """Without a formula's quotes around it, and with 7.0 as 7."""
    return re.sub(r'^="(.*)"$|^(-?\d+)[.,]0+$', r"\1\2", as_label(value))


def shown(value: object) -> str:
    return text_of(value).removesuffix(" 00:00:00")


def is_missing(value: object) -> bool:
    """A blank, as databases and statistical programs write one."""
    return _MISSING.fullmatch(text_of(value)) is not None


def as_flag(value: object) -> bool | None:
    text = text_of(value)
    word = text if text[:1] in "-." else plain(text)
    if _YES.fullmatch(word):
        return True
    return False if _NO.fullmatch(word) else None


def is_flag(value: object) -> bool:
    return as_flag(value) is not None
