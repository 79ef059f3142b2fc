"""Formats the entries of a DELAF dictionary as lines: `form,lemma.CODE+code:inflection`."""

import re
from functools import lru_cache

from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry

_SPECIAL_IN_FORM = re.compile(r"[,.\\]")
_SPECIAL_IN_ALIGNED_LEMMA = re.compile(r"[.+/\\]")
_TOKEN = re.compile(r"[ -]|[^ -]+")
_SPECIAL_IN_CODE = re.compile(r"[+:/,\\]")
_SPECIAL_IN_INFLECTION = re.compile(r"[:/,\\]")


def _escape(special: re.Pattern[str], text: str) -> str:
    return special.sub(r"\\\g<0>", text)


def escape_form(form: str) -> str:
    """Return a form with the backslashes that it needs in a line, apart from those before `=`."""
    return _escape(_SPECIAL_IN_FORM, form)


def _escape_lemma(entry: DelaEntry) -> str:
    """Return a lemma with Unitex's escapes, which differ if it has as many tokens as its form."""
    is_aligned = len(_TOKEN.findall(entry.lemma)) == len(_TOKEN.findall(entry.form))
    return _escape(_SPECIAL_IN_ALIGNED_LEMMA if is_aligned else _SPECIAL_IN_FORM, entry.lemma)


@lru_cache(maxsize=16_384)
def format_codes(codes: DelaCodes) -> str:
    """Return the part of a line that follows the full stop."""
    grammatical = "+".join(_escape(_SPECIAL_IN_CODE, code) for code in codes.grammatical)
    inflections = (_escape(_SPECIAL_IN_INFLECTION, code) for code in codes.inflections)
    return ":".join([grammatical, *inflections])


def format_entry(entry: DelaEntry) -> str:
    """Return the line of an entry. As in Unitex, a lemma that equals the form is left out."""
    lemma = "" if entry.lemma == entry.form else _escape_lemma(entry)
    names = f"{escape_form(entry.form)},{lemma}".replace("=", r"\=")
    return f"{names}.{format_codes(entry.codes)}"
