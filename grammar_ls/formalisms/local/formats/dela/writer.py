"""Formats the entries of a DELAF dictionary as lines: `form,lemma.CODE+code:inflection`."""

import re
from functools import lru_cache

from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry

_SPECIAL_IN_FORM = re.compile(r"[,.\\]")
_SPECIAL_IN_LEMMA = re.compile(r"[.\\]")
_SPECIAL_IN_CODE = re.compile(r"[+:/,\\]")
_SPECIAL_IN_INFLECTION = re.compile(r"[:/,\\]")


def _escape(special: re.Pattern[str], text: str) -> str:
    return special.sub(r"\\\g<0>", text)


def escape_form(form: str) -> str:
    """Return a form with the backslashes that it needs in a line, apart from those before `=`."""
    return _escape(_SPECIAL_IN_FORM, form)


@lru_cache(maxsize=16_384)
def format_codes(codes: DelaCodes) -> str:
    """Return the part of a line that follows the full stop."""
    grammatical = "+".join(_escape(_SPECIAL_IN_CODE, code) for code in codes.grammatical)
    inflections = (_escape(_SPECIAL_IN_INFLECTION, code) for code in codes.inflections)
    return ":".join([grammatical, *inflections])


def format_entry(entry: DelaEntry) -> str:
    """Return the line of an entry. As in Unitex, a lemma that equals the form is left out."""
    lemma = "" if entry.lemma == entry.form else _escape(_SPECIAL_IN_LEMMA, entry.lemma)
    names = f"{escape_form(entry.form)},{lemma}".replace("=", r"\=")
    return f"{names}.{format_codes(entry.codes)}"
