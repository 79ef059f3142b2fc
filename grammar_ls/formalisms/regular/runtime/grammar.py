"""A regular grammar that is ready to run, compiled from its source or read from a compiled file.

Here a regular grammar is a list of named regular expressions, called patterns, as in lex. Each has
a numeric ID, and where several match the same text, the lowest ID wins. A grammar that reads tokens
may name a scanner, a second regular grammar that splits the text into tokens.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.capabilities import HasAutomaton, LooksUpWords, Lookup, TracksDependencies
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.pictures import Picture
from grammar_ls.errors import InvalidGrammarError, UsageError
from grammar_ls.formalisms.regular.debugging.debugger import RegularDebugger
from grammar_ls.formalisms.regular.editor.state_diagrams import draw_automaton
from grammar_ls.formalisms.regular.formats.compiled.att_files import AttFile
from grammar_ls.formalisms.regular.formats.compiled.dispatch import read_compiled
from grammar_ls.formalisms.regular.formats.compiled.export import base_name, export_compiled
from grammar_ls.formalisms.regular.formats.compiled.text_format import compile_imported
from grammar_ls.formalisms.regular.formats.source.parsed_document import (
    LocatedDefinition,
    ParsedRegularDocument,
)
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.expressions import Settings
from grammar_ls.formalisms.regular.options import INVERSE
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.compilation import (
    Compilation,
    SourceInfo,
    sort_by_priority,
)
from grammar_ls.formalisms.regular.runtime.matching.driver import Driver
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import did_you_mean
from grammar_ls.user_cache import content_key


class RegularGrammar(Grammar, HasAutomaton, LooksUpWords, TracksDependencies[str]):
    """A compiled regular grammar, which can be run, debugged, drawn and exported."""

    def __init__(
        self,
        path: Path,
        files: Files,
        compiled: CompiledGrammar,
        source_info: SourceInfo | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        """Wrap a compiled grammar. One that was read from a compiled file has no `source_info`.

        `notes` are the warnings from compiling it.
        """
        super().__init__(path, files.options)
        self.compiled = compiled
        self._files = files
        self._source_info = source_info
        self._notes = notes

    @property
    def notes(self) -> Sequence[str]:
        return self._notes

    def in_direction(self) -> "RegularGrammar":
        """Return this grammar, or its inverse if the option `inverse` asks for that."""
        if not self._options[INVERSE]:
            return self
        inverse = self._invert(self.compiled)
        return RegularGrammar(self._path, self._files, inverse, self._source_info, self._notes)

    def _invert(self, compiled: CompiledGrammar) -> CompiledGrammar:
        budget = Budget(self._options, f"{self._name}: its inverse")
        return compiled.inverted(budget.growth_counter_for(compiled.component_machines()))

    @lazy
    def _driver(self) -> Driver:
        return Driver(self.compiled, self._options)

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return self._driver.run(sentence, self._deadline(), progress)

    def lookup(self, word: str) -> Lookup:
        by_pattern = self._driver.lookup(word, self._deadline()).values()
        outputs = [output for result in by_pattern for output in result.outputs]
        return Lookup.of(word, outputs, any(result.truncated for result in by_pattern))

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, str]:
        """Return a sentence's outcome, which depends on the whole of the minimal automaton.

        Finding out whether a changed automaton treats a sentence as before would take as long as
        running the sentence.
        """
        return self.run(sentence), self._fingerprint

    def is_up_to_date(self, dependencies: str) -> bool:
        return dependencies == self._fingerprint

    @lazy
    def _fingerprint(self) -> str:
        return content_key(repr(self.compiled))

    @lazy
    def debugger(self) -> RegularDebugger:
        return RegularDebugger(
            self._path,
            self.compiled,
            self._source_info,
            self._driver,
            self._options,
            self._deadline,
        )

    def export(self, output: Path | None) -> Export:
        settings = self._source_info.settings if self._source_info else Settings()
        return self.export_with(settings, output)

    def export_with(self, settings: Settings, output: Path | None) -> Export:
        """Export the grammar under the given compiler settings instead of its own."""
        entries = {base_name(self._path): self.compiled}
        if self._source_info and settings.separated_fsm:
            separate = self._source_info.compile_separately()
            if self._options[INVERSE]:
                separate = {name: self._invert(compiled) for name, compiled in separate.items()}
            entries = separate or entries
        export = export_compiled(entries, self._path, output, settings, self._files)
        return replace(export, statistics=self.compiled.statistics)

    def automaton_picture(self) -> Picture:
        return draw_automaton(self.compiled, self._path.name)


def compile_source(
    source: ParsedRegularDocument, files: Files, start: str | None
) -> RegularGrammar:
    """Compile all the patterns of a grammar, or only the pattern or macro that `start` names."""
    compilation = Compilation(source, files)
    numbered_patterns = sort_by_priority(source.patterns)
    selected = (
        numbered_patterns if start is None else _find_start(start, numbered_patterns, source, files)
    )
    # With `ALPHABET` set to `used`, Σ is the characters of all the patterns, so expand them all.
    to_expand = [*numbered_patterns, *selected] if source.settings.alphabet == "used" else selected
    terms = {pattern: compilation.expand(pattern) for _, pattern in dict.fromkeys(to_expand)}
    compilation.build_alphabet(list(terms.values()))
    built = [
        compilation.build(pattern, terms[pattern], pattern_id) for pattern_id, pattern in selected
    ]

    scanner = _load_scanner(source, files)
    notes = [*compilation.importer.notes, *(scanner.notes if scanner else ())]
    if not built:
        notes.append(f"{display_path(source.path)}: it has no pattern, so nothing matches")
    compiled_scanner = scanner.compiled if scanner else None

    def compile_separately() -> dict[str, CompiledGrammar]:
        return {part.pattern.name: compilation.merge([part], compiled_scanner) for part in built}

    selected_terms = [(pattern, terms[pattern]) for _, pattern in selected]
    source_info = SourceInfo(source.settings, compilation, selected_terms, compile_separately)
    compiled = compilation.merge(built, compiled_scanner)
    return RegularGrammar(source.path, files, compiled, source_info, notes)


def _find_start(
    name: str,
    numbered_patterns: list[tuple[int, LocatedDefinition]],
    source: ParsedRegularDocument,
    files: Files,
) -> list[tuple[int, LocatedDefinition]]:
    """Return the ID and the definition of each pattern that is called `name`.

    If there is none, return the macro of that name, with the ID 0.
    """
    scope = Scope(source, files)
    if named := [
        (pattern_id, pattern) for pattern_id, pattern in numbered_patterns if pattern.name == name
    ]:
        return named
    if macro := scope.get("MACRO", name):
        return [(0, macro)]
    hint = did_you_mean(
        name, [*(pattern.name for _, pattern in numbered_patterns), *scope.names("MACRO")]
    )
    raise UsageError(f"{display_path(source.path)}: there is no pattern or macro '{name}'{hint}")


def _load_scanner(source: ParsedRegularDocument, files: Files) -> RegularGrammar | None:
    """Compile or read the `SCANNER` of a grammar over tokens, if it names one."""
    if source.settings.input_type != "tokens" or not source.settings.scanner:
        return None
    path = source.resolve_file_name(source.settings.scanner)
    document = files.document(path)
    if isinstance(document, ParsedRegularDocument):
        reads_characters = document.settings.input_type != "tokens"
        scanner = compile_source(document, files, start=None) if reads_characters else None
    else:
        content = read_compiled(path, None, files)
        if isinstance(content, AttFile):
            compiled = compile_imported(content, files.options)
            scanner = RegularGrammar(path, files, compiled, notes=content.notes)
        else:
            scanner = RegularGrammar(path, files, content) if content else None
    if scanner is None or scanner.compiled.token_encoding:
        message = f"the scanner {source.settings.scanner} is not a regular grammar over characters"
        raise InvalidGrammarError(f"{display_path(source.path)}: {message}")
    return scanner
