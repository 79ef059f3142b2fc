"""The inflected forms of a lemma, grouped by the stem that they share.

A paradigm can have hundreds of forms and only a few stems. The endings are therefore made once for
each class, and shared by all its lemmas. Stems and suffixes are escaped as in a DELAF dictionary.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.inflection.paths import GraphPath
from grammar_ls.formalisms.local.model.masks import unescape


class UnsuitableLemmaError(GrammarLsError):
    """Raised for a lemma that is not written as its class needs, such as too short a compound."""


class Ending(NamedTuple):
    """The part of a form that follows its stem, with the form's codes and the path that made it."""

    suffix: str
    inflection_code: str
    codes: str
    """What follows the entry's own codes in a DELAF: any semantic codes, then as in `:mp`."""
    path: GraphPath


class FormGroup(NamedTuple):
    """The forms that have the same stem."""

    stem: str
    endings: Sequence[Ending]


class Form(NamedTuple):
    """One inflected form, without escapes."""

    text: str
    ending: Ending

    def __str__(self) -> str:
        return self.text + self.ending.codes


class Failure(NamedTuple):
    """A path that gave a lemma no form, at the step where it stopped."""

    path: GraphPath
    cause: str


def list_forms(groups: Sequence[FormGroup]) -> Iterator[Form]:
    """Yield the forms of some groups one by one."""
    for stem, endings in groups:
        for ending in endings:
            yield Form(unescape(stem + ending.suffix), ending)


def escape_form(text: str) -> str:
    """Escape the characters that would end a form in a DELAF."""
    return text.replace("\\", "\\\\").replace(",", "\\,")
