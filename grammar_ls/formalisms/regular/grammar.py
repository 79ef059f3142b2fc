"""A regular grammar that is ready to run, from its source or from a compiled file."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import cast

from grammar_ls.errors import InvalidGrammarError, UnsupportedError, UsageError
from grammar_ls.formalisms.regular.compiler.budget import Budget
from grammar_ls.formalisms.regular.compiler.compilation import Compilation, by_priority
from grammar_ls.formalisms.regular.compiler.compiled import Compiled
from grammar_ls.formalisms.regular.compiler.terms import Term
from grammar_ls.formalisms.regular.debugging.comparing import witnesses
from grammar_ls.formalisms.regular.debugging.explaining import Explainer
from grammar_ls.formalisms.regular.debugging.generating import Language
from grammar_ls.formalisms.regular.editor import pictures
from grammar_ls.formalisms.regular.model.expressions import Settings
from grammar_ls.formalisms.regular.model.source import Placed, RegularSource, Scope
from grammar_ls.formalisms.regular.running.driver import Driver
from grammar_ls.formalisms.regular.running.matches import PatternMatch
from grammar_ls.formalisms.regular.storage import formats
from grammar_ls.formalisms.regular.storage.export import export, stem
from grammar_ls.language.abilities import Automatic
from grammar_ls.language.deadline import Deadline
from grammar_ls.language.debugging import Account, Debuggable, Rule
from grammar_ls.language.document import Files
from grammar_ls.language.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.language.pictures import Picture
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import did_you_mean
from grammar_ls.text.disk import shown
from grammar_ls.text.spans import NOWHERE, Location


@dataclass
class RegularGrammar(Grammar, Debuggable, Automatic):
    path: Path
    files: Files
    compiled: Compiled
    settings: Settings = field(default_factory=Settings)
    remarks: Sequence[str] = ()
    separately: Callable[[], Mapping[str, Compiled]] = dict
    """Makes each pattern's own automaton."""
    sources: Sequence[tuple[Placed, Term]] = ()
    """The patterns as they were written, unless this was read from a compiled file."""
    compilation: Compilation | None = None

    @property
    def notes(self) -> Sequence[str]:
        return self.remarks

    @lazy
    def _driver(self) -> Driver:
        return Driver(self.compiled, self.files.options)

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return self._driver.run(sentence, self._deadline(), progress)

    def _deadline(self) -> Deadline:
        return Deadline(self.files.options.timeout, self._name)

    @lazy
    def _name(self) -> str:
        return shown(self.path)

    def export(self, output: Path | None) -> Export:
        merged = {stem(self.path): self.compiled}
        entries = (self.settings.separated_fsm and self.separately()) or merged
        written = export(entries, self.path, output, self.settings, self.files)
        return replace(written, statistics=self.compiled.statistics)

    def automaton(self) -> Picture:
        return pictures.automaton(self.compiled, self.path.name)

    @lazy
    def _rules(self) -> list[Rule]:
        if not self.sources:
            place = Location(self.path, NOWHERE)
            return [Rule(each.name, place, NOWHERE) for each in self.compiled.patterns]
        return [
            Rule(home.name, Location(home.source.path, home.name_span), home.extent)
            for home, _ in self.sources
        ]

    @property
    def rules(self) -> Sequence[Rule]:
        return self._rules

    def rules_used(self, sentence: str) -> Collection[Rule]:
        by_id = {p.id: rule for p, rule in zip(self.compiled.patterns, self.rules, strict=True)}
        results = cast(Sequence[PatternMatch], self.run(sentence).results)
        return {by_id[each.id] for each in results}

    @lazy
    def _explainer(self) -> Explainer:
        if self.compilation is None:
            raise UnsupportedError(
                f"{self._name}: a compiled file has no source lines to explain by"
            )
        return Explainer(self.rules, [term for _, term in self.sources], self.compilation)

    def explain(self, sentence: str) -> Account:
        return self._explainer.explain(self._driver.read(sentence, self._deadline()))

    def sentences(
        self, deadline: Deadline, chance: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        language = self._language(through)
        return language.at_random(chance) if chance else language.shortest(deadline)

    def phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return self._language(rule).varied()

    def _language(self, rule: Rule | None) -> Language:
        pattern = self.rules.index(rule) if rule else None
        return Language(
            self.compiled, pattern, self._driver, Budget(self.files.options, self._name)
        )

    def witnesses(self, other: Debuggable, deadline: Deadline) -> Sequence[str] | None:
        if not isinstance(other, RegularGrammar):
            return None
        return witnesses(self.compiled, other.compiled, deadline)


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
        [(home, terms[home]) for _, home in wanted],
        compilation,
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
