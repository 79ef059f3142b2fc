"""Formats the entries of a DELAF dictionary as lines: `form,lemma.CODE+code:inflection`."""

import re
from functools import lru_cache, partial

from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry

_SPECIAL_IN_FORM = re.compile(r"[,.\\]")
_SPECIAL_IN_CODE = re.compile(r"[+:/,\\]")


def escape_form(form: str) -> str:
    """Return a form or a lemma with the backslashes that it needs in a line."""
    return _SPECIAL_IN_FORM.sub(r"\\\g<0>", form)


@lru_cache(maxsize=16_384)
def format_codes(codes: DelaCodes) -> str:
    """Return the part of a line that follows the full stop."""
    escape = partial(_SPECIAL_IN_CODE.sub, r"\\\g<0>")
    return ":".join(["+".join(map(escape, codes.grammatical)), *map(escape, codes.inflections)])


def format_entry(entry: DelaEntry) -> str:
    """Return the line of an entry. As in Unitex, a lemma that equals the form is left out."""
    lemma = "" if entry.lemma == entry.form else entry.lemma
    names = f"{escape_form(entry.form)},{escape_form(lemma)}".replace("=", r"\=")
    return f"{names}.{format_codes(entry.codes)}"
