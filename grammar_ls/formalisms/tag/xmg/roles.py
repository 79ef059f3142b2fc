"""Telling XMG's three files apart, and from other people's `<grammar>`."""

from enum import Enum

from grammar_ls.markup.outset import Outset


class Role(Enum):
    TREES = "tree"
    LEMMAS = "lemma"
    MORPHS = "morph"


_ROLES = {"entry": Role.TREES, "mcset": Role.TREES, "lemmas": Role.LEMMAS, "morphs": Role.MORPHS}


def role_of(outset: Outset | None) -> Role | None:
    if outset is None or outset.root not in ("grammar", "mcgrammar"):
        return None
    known = (_ROLES[name] for name in outset.elements[:2] if name in _ROLES)
    return next(known, Role.TREES if outset.root == "mcgrammar" else None)
