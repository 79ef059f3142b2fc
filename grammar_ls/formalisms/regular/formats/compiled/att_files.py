"""Reads an AT&T file from any tool, and works out which of its labels is the empty word.

`run`, `lookup`, `COMPILED` and `fsm` all read their files here. The format does not say how epsilon
is written, and each tool has its own label for it.
"""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.formalisms.regular.formats.compiled import att
from grammar_ls.formalisms.regular.formats.compiled.att import AttMachine
from grammar_ls.formalisms.regular.formats.compiled.att_alphabets import union_of_sections
from grammar_ls.formalisms.regular.options import EPSILON
from grammar_ls.text.disk import display_path

_LTTOOLBOX_EPSILON = "ε"
_OPENFST_EPSILON = "0"
_OTHER_GREEK_LETTER = re.compile(r"[Α-Ωά-δζ-ώ]")
_LT_PRINT_ARC = re.compile(r"\.\d{6}\t\r?$", re.MULTILINE)
"""How `lt-print` ends the line of an arc: with a weight and one more tab."""
_HEAD_LENGTH = 4096


class AttFile(NamedTuple):
    """A machine, with the conventions of the file that it was read from."""

    path: Path
    machine: AttMachine
    epsilon: str
    """The file's label for the empty word."""
    has_numeric_labels: bool
    """Whether the labels are bare numbers, as OpenFst prints them when it has no symbol table."""
    notes: list[str]
    """Warnings that the file can also be read in another way."""


def read_att_file(
    path: Path,
    files: Files,
    epsilon: str | None = None,
    *,
    as_acceptor: bool = False,
    is_bare_zero_epsilon: bool = False,
) -> AttFile:
    """Read an AT&T file.

    The empty word's label is `epsilon`, the option of that name, or the first symbol of the file's
    symbol table. Without any of these it is guessed from the labels. In a file of bare numbers, 0
    is epsilon to OpenFst and a digit to foma, and `is_bare_zero_epsilon` chooses between them.
    """
    text, name = files.text(path).string, display_path(path)
    sections = att.read_sections(text, name, as_acceptor=as_acceptor)
    labels = {label for section in sections for label in section.labels}

    def build_machine(epsilon: str) -> AttMachine:
        # An option applies to all the files of a command, and they may come from different tools.
        epsilons = labels & {epsilon, att.EPSILON, att.HFST_EPSILON}
        return union_of_sections([section.with_epsilons(epsilons) for section in sections])

    epsilon = epsilon or files.options[EPSILON] or _first_symbol(path, files)
    if epsilon:
        return AttFile(path, build_machine(epsilon), epsilon, has_numeric_labels=False, notes=[])

    is_numeric = bool(labels) and all(map(str.isdecimal, labels))
    notes = []
    epsilon = next((label for label in att.COMMON_EPSILONS if label in labels), None)
    if is_numeric and is_bare_zero_epsilon:
        epsilon = _OPENFST_EPSILON
    if is_numeric and _OPENFST_EPSILON in labels:
        notes.append(_describe_ambiguity(name, _OPENFST_EPSILON, "a digit", epsilon))
    if epsilon is None and _LTTOOLBOX_EPSILON in labels:
        is_greek = _has_greek_letters(labels)
        if not is_greek or _LT_PRINT_ARC.search(text, 0, _HEAD_LENGTH):
            epsilon = _LTTOOLBOX_EPSILON
        if is_greek:
            notes.append(_describe_ambiguity(name, _LTTOOLBOX_EPSILON, "a letter", epsilon))
    epsilon = epsilon or att.EPSILON
    return AttFile(path, build_machine(epsilon), epsilon, is_numeric, notes)


def _first_symbol(path: Path, files: Files) -> str | None:
    symbol_table = att.symbol_table_path(path)
    if not files.exists(symbol_table):
        return None
    return next(iter(files.text(symbol_table).string.split()), None)


def _has_greek_letters(labels: Collection[str]) -> bool:
    return any(map(_OTHER_GREEK_LETTER.fullmatch, labels))


def _describe_ambiguity(file_name: str, label: str, literal: str, epsilon: str | None) -> str:
    chosen = "the empty word" if epsilon == label else literal
    return (
        f"{file_name}: the label {label} can be the empty word or {literal}, and is read as "
        f"{chosen}; say which with --epsilon {label} or --epsilon {att.EPSILON}"
    )
