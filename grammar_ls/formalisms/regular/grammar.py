"""A regular grammar that is ready to run, from its source or from a compiled file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from grammar_ls.errors import InvalidGrammarError, UsageError
from grammar_ls.formalisms.regular.compiler.compilation import Compilation, by_priority
from grammar_ls.formalisms.regular.compiler.compiled import Compiled
from grammar_ls.formalisms.regular.model.expressions import Settings
from grammar_ls.formalisms.regular.model.source import Placed, RegularSource, Scope
from grammar_ls.formalisms.regular.running.driver import Driver
from grammar_ls.formalisms.regular.storage import formats
from grammar_ls.formalisms.regular.storage.export import export, stem
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.document import Files
from grammar_ls.language.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import did_you_mean
from grammar_ls.text.disk import shown


@dataclass
class RegularGrammar(Grammar):
    path: Path
    files: Files
    compiled: Compiled
    settings: Settings = field(default_factory=Settings)
    remarks: Sequence[str] = ()
    separately: Callable[[], Mapping[str, Compiled]] = dict
    """Makes each pattern's own automaton."""

    @property
    def notes(self) -> Sequence[str]:
        return self.remarks

    @lazy
    def _driver(self) -> Driver:
        return Driver(self.compiled, self.files.options)

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        deadline = Deadline(self.files.options.timeout, shown(self.path))
        return self._driver.run(sentence, deadline, progress)

    def export(self, output: Path | None) -> Export:
        merged = {stem(self.path): self.compiled}
        entries = (self.settings.separated_fsm and self.separately()) or merged
        written = export(entries, self.path, output, self.settings, self.files)
        return replace(written, statistics=self.compiled.statistics)


def compile_source(source: RegularSource, files: Files, start: str | None) -> RegularGrammar:
    compilation = Compilation(source, files)
    patterns = by_priority(source.patterns)
    wanted = _wanted(patterns, start, source, files)
    everything = dict.fromkeys(
        [*patterns, *wanted] if source.settings.alphabet == "used" else wanted
    )
    terms = {home: compilation.expand(home) for _, home in everything}
    compilation.prepare(list(terms.values()))
    built = [compilation.build(home, id_, terms[home]) for id_, home in wanted]

    scanner = _scanner(source, files)
    notes = [*compilation.imports.notes, *(scanner.notes if scanner else ())]
    notes += [] if built else [f"{shown(source.path)}: it has no pattern, so nothing matches"]
    tokeniser = scanner.compiled if scanner else None
    return RegularGrammar(
        source.path,
        files,
        compilation.merge(built, tokeniser),
        source.settings,
        notes,
        lambda: {each[0].name: compilation.merge([each], tokeniser) for each in built},
    )


def open_compiled(path: Path, files: Files) -> RegularGrammar | None:
    compiled = formats.read(path, files.options.start, files)
    return RegularGrammar(path, files, compiled) if compiled else None


def _wanted(
    patterns: list[tuple[int, Placed]], name: str | None, source: RegularSource, files: Files
) -> list[tuple[int, Placed]]:
    """All the patterns, or the one pattern or macro that is named."""
    if name is None:
        return patterns
    scope = Scope(source, files)
    macro = scope.get("MACRO", name)
    if named := [each for each in patterns if each[1].name == name] or (macro and [(0, macro)]):
        return named
    hint = did_you_mean(name, [*(home.name for _, home in patterns), *scope.names("MACRO")])
    raise UsageError(f"{shown(source.path)}: there is no pattern or macro '{name}'{hint}")


def _scanner(source: RegularSource, files: Files) -> RegularGrammar | None:
    if source.settings.input_type != "tokens" or not source.settings.scanner:
        return None
    path = source.file_named(source.settings.scanner)
    document = files.document(path)
    if isinstance(document, RegularSource):
        is_ours = document.settings.input_type != "tokens"
        scanner = compile_source(document, files, None) if is_ours else None
    else:
        compiled = formats.read(path, None, files)
        scanner = RegularGrammar(path, files, compiled) if compiled else None
    if scanner is None or scanner.compiled.features:
        message = f"the scanner {source.settings.scanner} is not a regular grammar over characters"
        raise InvalidGrammarError(f"{shown(source.path)}: {message}")
    return scanner
