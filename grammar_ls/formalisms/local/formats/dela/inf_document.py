"""Reads the `.inf` file of a compressed Unitex dictionary, which holds its lemmas and codes.

The first line is the number of lines. Each other line lists the entries of the forms that share a
final state of the automaton in the `.bin` file. An entry is a compression code, which says how to
derive the lemma from the form, then a full stop and the grammatical and inflection codes:

    1.N:p,.V:W          remove one letter; the form is its own lemma
    0 2an.N:p           each word of a compound has its own compression code
    _4x.N               one compression code for the whole form
"""

import re
from collections.abc import Iterable, Iterator

from grammar_ls.core.document import Files
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.formats.dela.reader import (
    MALFORMED_CODES,
    DelaCodes,
    DelaEntry,
    parse_codes,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.symbols import CODE, INFLECTION
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import split_lines
from grammar_ls.text.spans import Span

_ENTRY = re.compile(r"((?:[^.,\\\r\n]++|\\.)*+)\.((?:[^,/\\\r\n]++|\\.)*+)(?:[^,\\\r\n]++|\\.)*+")
_EMPTY_CODE = re.compile(r"[.+:](?![^+:,/\r\n])")
"""Matches the sign before every empty code, and now and then something in a lemma."""
_COMPRESSION_CODE = re.compile(r"([0-9]{0,9})(.*)")
_CODE_SEPARATOR = re.compile(r"(?<!\\)([ -])")
FORM_SEPARATOR = re.compile(r"([ -])")
_ESCAPE_OR_LETTER_INDEX = re.compile(r"\\(.)|([0-9])")


class InfDocument(IndexedDocument):
    """The table of lemmas and codes that the final states of a `.bin` dictionary refer to."""

    noun = "table of a compressed dictionary"

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return ()

    @lazy
    def lines(self) -> list[str]:
        """The lines after the count. Raises `FileError` if the count or some lines are missing."""
        count, *lines = split_lines(self.text.string.rstrip()) or [""]
        if not re.fullmatch(r"[0-9]{1,12}", count.strip()):
            raise FileError(
                f"{display_path(self.path)}:1: it must begin with the number of its lines"
            )
        if len(lines) < int(count):
            cause = f"it is cut short, with {len(lines):,} of its {int(count):,} lines"
            raise FileError(f"{display_path(self.path)}: {cause}")
        return lines

    @lazy
    def codes(self) -> dict[SymbolKind, set[str]]:
        """All the grammatical codes and all the inflection codes that occur in the file."""
        distinct = {codes for _, codes in _ENTRY.findall(self.text.string)}
        rows = [codes.split(":") for codes in distinct]
        grammatical_parts = {row[0] for row in rows}
        return {
            CODE: {unescape(code) for part in grammatical_parts for code in part.split("+")},
            INFLECTION: {code for row in rows for code in row[1:]},
        }

    def has_code(self, code: str) -> bool:
        """Return whether some entry has a grammatical code, without parsing the whole file."""
        if not code.isalnum():  # The file may write it with escapes.
            return code in self.codes[CODE]
        for match in re.finditer(rf"{code}(?<=[.+]{code})(?![^+:,/\r\n])", self.text.string):
            entries = _ENTRY.findall(self.text.line_at(match.start()).content)
            if any(code in codes.split(":")[0].split("+") for _, codes in entries):
                return True
        return False

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        """Return no blocks: completion offers this file's codes, but navigation skips them."""
        return ()

    def defined_names(self, kind: SymbolKind, scope: Span) -> Iterator[str]:
        return iter(sorted(self.codes.get(kind, ())))

    def entries(self, form: str, line: int) -> list[DelaEntry]:
        """Return the entries of a form whose final state refers to the given line."""
        if line not in self._parsed_lines:
            self._parsed_lines[line] = self._parse_line(line)
        return [
            DelaEntry(form, _derive_lemma(form, compression) if compression else form, codes)
            for compression, codes in self._parsed_lines[line]
        ]

    def lemmas(self, form: str, line: int) -> list[str]:
        """Return the lemmas of those entries, without parsing their codes."""
        if line not in self._compression_codes:
            self._compression_codes[line] = {code for code, _ in _ENTRY.findall(self.lines[line])}
        return [
            _derive_lemma(form, code) if code else form for code in self._compression_codes[line]
        ]

    @lazy
    def _compression_codes(self) -> dict[int, set[str]]:
        return {}

    @lazy
    def _parsed_lines(self) -> dict[int, list[tuple[str, DelaCodes]]]:
        return {}

    def _parse_line(self, line: int) -> list[tuple[str, DelaCodes]]:
        entries = []
        for compression_code, codes in _ENTRY.findall(self.lines[line]):
            try:
                entries.append((compression_code, parse_codes(codes)))
            except NotationError:
                entries.append((compression_code, MALFORMED_CODES))
        if not entries:
            location = f"{display_path(self.path)}:{line + 2}"
            raise FileError(f"{location}: it is corrupt; this line holds no entry")
        return entries

    @lazy
    def entry_errors(self) -> list[Diagnostic]:
        """An error for each entry whose codes are malformed. Compress lets such a line through."""
        suspects = _EMPTY_CODE.finditer(self.text.string)
        errors = []
        for start, content in dict.fromkeys(self.text.line_at(sign.start()) for sign in suspects):
            for entry in _ENTRY.finditer(content):
                try:
                    parse_codes(entry[2])
                except NotationError as failure:
                    span = failure.span.shifted(start + entry.start(2))
                    errors.append(error("bad-entry", span, str(failure)))
        return errors


def _derive_lemma(form: str, compression_code: str) -> str:
    """Return the lemma of a form by applying a compression code to it."""
    if compression_code.isdecimal():
        return form[: max(len(form) - int(compression_code[:9]), 0)]
    is_semitic = compression_code.startswith("__")
    if compression_code.startswith("_") and not is_semitic:
        return _replace_ending(form, compression_code[1:])
    derive_word = _fill_semitic_template if is_semitic else _replace_ending
    words = FORM_SEPARATOR.split(form)
    # Both splits keep their separators, at the odd indexes.
    return "".join(
        part if index % 2 else derive_word(words[index] if index < len(words) else "", part)
        for index, part in enumerate(_CODE_SEPARATOR.split(compression_code.removeprefix("__")))
    )


def _replace_ending(word: str, compression_code: str) -> str:
    """Apply a code such as `2an`, which removes two letters and appends "an"."""
    parts = _COMPRESSION_CODE.match(compression_code)
    assert parts is not None
    return word[: max(len(word) - int(parts[1] or 0), 0)] + unescape(parts[2])


def _fill_semitic_template(word: str, compression_code: str) -> str:
    """Apply a code for a Semitic language, in which a digit copies that letter of the form."""
    return _ESCAPE_OR_LETTER_INDEX.sub(
        lambda match: match[1] or word[int(match[2]) :][:1], compression_code
    )
