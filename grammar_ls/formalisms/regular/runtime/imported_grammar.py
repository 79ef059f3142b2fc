"""The `Grammar` of another tool's transducer in AT&T text, such as a morphological analyser.

It runs on the file's own arcs, so loading takes no longer than reading them. It is compiled to the
minimal automaton of an ordinary regular grammar only for the commands that need one, and where
that is a cheap way to scan a text faster.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.capabilities import HasAutomaton, LooksUpWords, Lookup, TracksDependencies
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import START, Options
from grammar_ls.core.pictures import Picture
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.regular.debugging.imported import ImportedDebugger
from grammar_ls.formalisms.regular.formats.compiled import att
from grammar_ls.formalisms.regular.formats.compiled.att_files import AttFile
from grammar_ls.formalisms.regular.formats.compiled.dispatch import read_compiled
from grammar_ls.formalisms.regular.formats.compiled.text_format import (
    compile_imported,
    default_pattern,
)
from grammar_ls.formalisms.regular.options import INVERSE, WHOLE_WORD
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar, CompiledPattern
from grammar_ls.formalisms.regular.runtime.compiler.att_import import is_accent
from grammar_ls.formalisms.regular.runtime.grammar import RegularGrammar
from grammar_ls.formalisms.regular.runtime.lookup.imported import ImportedTransducer
from grammar_ls.formalisms.regular.runtime.lookup.matching import ImportedDriver
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import to_nfc
from grammar_ls.user_cache import content_key

_NEUTRAL_NAME = "transducer"
_MAX_ARCS_TO_COMPILE = 20_000
"""A transducer with more arcs is compiled only for a text with as many characters as arcs."""


class ImportedGrammar(Grammar, HasAutomaton, LooksUpWords, TracksDependencies[str]):
    """A transducer from an AT&T file, as a grammar with one pattern that has the file's name."""

    def __init__(
        self, att_file: AttFile, files: Files, options: Options, pattern: CompiledPattern
    ) -> None:
        super().__init__(att_file.path, options)
        self._att_file = att_file
        self._files = files
        self._pattern = pattern
        self._transducer = ImportedTransducer(att_file.machine, inverse=options[INVERSE])
        self._driver = ImportedDriver(self._transducer, pattern, options)

    @property
    def notes(self) -> Sequence[str]:
        return self._att_file.notes

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        is_cheap = len(self._att_file.machine.arcs) <= max(_MAX_ARCS_TO_COMPILE, len(sentence))
        if is_cheap and not self._options[WHOLE_WORD] and self._text_scanner:
            return self._text_scanner.run(sentence, progress)
        return self._driver.run(sentence, self._deadline(), progress)

    @lazy
    def _text_scanner(self) -> RegularGrammar | None:
        """The compiled form, if the file has only plain characters and stays within the limits."""
        if not all(map(_is_plain_character, self._att_file.machine.labels)):
            return None
        try:
            return self._determinized
        except LimitError:
            return None

    def lookup(self, word: str) -> Lookup:
        return Lookup.of(word, *self._driver.lookup(word, self._deadline()))

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, str]:
        return self.run(sentence), self._fingerprint

    def is_up_to_date(self, dependencies: str) -> bool:
        return dependencies == self._fingerprint

    @lazy
    def _fingerprint(self) -> str:
        return content_key(self._files.text(self._path).string, self._att_file.epsilon)

    def comparable_with(self, other: Grammar) -> Grammar:
        """Make two imported transducers agree on their name, and give all their outputs."""
        if not isinstance(other, ImportedGrammar):
            return self
        rewrites = self._pattern.rewrites or other._pattern.rewrites
        options = self._options.replace(WHOLE_WORD, True) if rewrites else self._options
        pattern = self._pattern._replace(name=_NEUTRAL_NAME, rewrites=rewrites)
        return ImportedGrammar(self._att_file, self._files, options, pattern)

    @lazy
    def debugger(self) -> ImportedDebugger:
        def determinize() -> CompiledGrammar | None:
            return None if self._pattern.rewrites else self._determinized.compiled

        return ImportedDebugger(self._path, self._transducer, self.run, self._deadline, determinize)

    @lazy
    def _determinized(self) -> RegularGrammar:
        att_file = self._att_file
        if self._options[INVERSE]:
            att_file = att_file._replace(machine=att_file.machine.inverted())
        compiled = compile_imported(att_file, self._files.options)
        patterns = [pattern._replace(name=self._pattern.name) for pattern in compiled.patterns]
        return RegularGrammar(self._path, self._files, replace(compiled, patterns=patterns))

    def export(self, output: Path | None) -> Export:
        return self._determinized.export(output)

    def automaton_picture(self) -> Picture:
        return self._determinized.automaton_picture()


def _is_plain_character(label: str) -> bool:
    """Return whether a label is the identity, or one character that NFC never changes."""
    symbol = att.decode_label(label)
    is_plain = len(symbol) == 1 and symbol == to_nfc(symbol) and not is_accent(symbol)
    return is_plain or label == att.IDENTITY


def open_compiled(path: Path, files: Files) -> Grammar | None:
    """Return the grammar in a compiled file, or `None` if the file is of another kind."""
    content = read_compiled(path, files.options[START], files)
    if isinstance(content, AttFile):
        pattern = default_pattern(content.machine, path)
        return ImportedGrammar(content, files, files.options, pattern)
    return RegularGrammar(path, files, content).in_direction() if content else None
