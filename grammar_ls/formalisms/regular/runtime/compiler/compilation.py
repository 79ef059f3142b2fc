"""Drives the stages of the regular grammar compiler, from the patterns to one merged automaton.

A pattern is a named regular expression with a priority. Each pattern is expanded to a term, an
expression without macros or imports, and the term is built into a minimal acceptor. A pattern that
rewrites its input or has slots (named capture groups) gets a transducer too. The merged automaton
is the product of all the acceptors.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, cast

from grammar_ls.automata.dfa import Dfa
from grammar_ls.core.document import Files
from grammar_ls.errors import InvalidGrammarError, LimitError
from grammar_ls.formalisms.regular.formats.source.parsed_document import (
    LocatedDefinition,
    ParsedRegularDocument,
)
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.expressions import (
    MISPLACED_BOUNDARY_MESSAGE,
    Settings,
    parse_whole_number,
)
from grammar_ls.formalisms.regular.options import INVERSE
from grammar_ls.formalisms.regular.runtime.compiled import (
    CompiledGrammar,
    CompiledPattern,
    project_input,
)
from grammar_ls.formalisms.regular.runtime.compiler import terms
from grammar_ls.formalisms.regular.runtime.compiler.alphabet import Alphabet
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.construction import FsmBuilder
from grammar_ls.formalisms.regular.runtime.compiler.expansion import Expander
from grammar_ls.formalisms.regular.runtime.compiler.imports import Importer
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term
from grammar_ls.text.disk import display_path

EDITOR_LIMITS = {"timeout": 5.0, "max-states": 20_000, "max-growth": 3000}
"""The small limits for hovers and warnings, which compile in the server's own process.

That process cannot be killed if compiling takes too long.
"""


class BuiltPattern(NamedTuple):
    """A pattern that is compiled but not yet merged with the others."""

    pattern: CompiledPattern
    acceptor: Dfa[str]
    """The minimal automaton of the inputs that the pattern matches."""


class SourceInfo(NamedTuple):
    """The links from a compiled grammar back to its source. A compiled file does not store them."""

    settings: Settings
    compilation: "Compilation"
    patterns: Sequence[tuple[LocatedDefinition, Term]]
    """The definition and the expanded term of each pattern, in order of priority."""
    compile_separately: Callable[[], dict[str, CompiledGrammar]]
    """Returns a compiled grammar for each pattern on its own, by the pattern's name."""


def sort_by_priority(patterns: Sequence[LocatedDefinition]) -> list[tuple[int, LocatedDefinition]]:
    """Return each pattern with its ID, in order of priority, which is lowest ID first.

    Patterns without an `ID` are given IDs above all the others, in the order of the file.
    """
    explicit_ids = [
        parse_whole_number(pattern.definition.id.text) if pattern.definition.id else None
        for pattern in patterns
    ]
    first_free = 1 + max((number for number in explicit_ids if number is not None), default=0)
    ids = [
        first_free + index if number is None else number
        for index, number in enumerate(explicit_ids)
    ]
    return sorted(zip(ids, patterns, strict=True), key=lambda pair: pair[0])


class Compilation:
    """One run of the compiler over one grammar.

    The alphabet depends on all the terms, so the methods must be called in order: `expand` for
    every pattern, `build_alphabet` once, `build` for every pattern, and then `merge`.
    """

    def __init__(
        self, source: ParsedRegularDocument, files: Files, *, in_editor: bool = False
    ) -> None:
        """Start a compilation. With `in_editor`, it has small limits and opens no database."""
        files = files.for_grammar(source.path, EDITOR_LIMITS) if in_editor else files
        self._source = source
        self._settings = source.settings
        self.budget = Budget(files.options, display_path(source.path))
        self.importer = Importer(
            files, self.budget, ascii_only=not source.settings.unicode, in_editor=in_editor
        )
        self.expander = Expander(
            Scope(source, files),
            source.settings,
            self.importer,
            self.budget,
            is_inverted=files.options[INVERSE],
        )

    @contextmanager
    def working_on(self, located: LocatedDefinition) -> Iterator[None]:
        """Name a definition in any error about a limit, including Python's recursion limit."""
        position = located.source.format_position(located.name_span.start)
        noun = located.definition.element.lower()
        self.budget.subject = f"{position}: the {noun} '{located.name}'"
        try:
            yield
        except RecursionError:
            raise LimitError(f"{self.budget.subject} nests too many definitions") from None

    def expand(self, located: LocatedDefinition) -> Term:
        """Return the term of a pattern or a macro."""
        with self.working_on(located):
            return self.expander.expand_definition(located)

    def build_alphabet(self, roots: Sequence[Term]) -> None:
        """Work out the character classes from all the terms that will be built."""
        self.alphabet = Alphabet(roots, self._settings)
        self._builder = FsmBuilder(
            self.alphabet, self.budget, minimizes_subterms=self._settings.local_opt
        )

    def build(self, located: LocatedDefinition, term: Term, pattern_id: int = 0) -> BuiltPattern:
        """Build the acceptor of a definition's term, and its transducer if it needs one."""
        with self.working_on(located):
            if boundary := terms.find_misplaced_boundary(term):
                raise InvalidGrammarError(f"{boundary.position}: {MISPLACED_BOUNDARY_MESSAGE}")
            # A few macros that each repeat the previous one twice give exponentially long words.
            # Each symbol of the shortest word needs a state, so check that length before building.
            self.budget.check_states(terms.length_lower_bound(term, {}))
            machine = self._builder.build(term)
            rewrites = terms.rewrites_input(term)
            if not rewrites and not terms.fills_slots(term):
                pattern = CompiledPattern(located.name, pattern_id)
                return BuiltPattern(pattern, cast(Dfa[str], machine))
            acceptor = project_input(machine, self.budget.growth_counter_for([machine]))
            pattern = CompiledPattern(located.name, pattern_id, machine, rewrites)
            return BuiltPattern(pattern, acceptor)

    def sample_input(self, symbols: Sequence[str]) -> str:
        """Return a readable input, of characters or of tokens, that has the given symbols."""
        text, encoding = self.alphabet.classes.sample_text(symbols), self.alphabet.token_encoding
        return encoding.describe_tokens(text) if encoding else self.alphabet.multichar.decode(text)

    def merge(
        self, built: Sequence[BuiltPattern], scanner: CompiledGrammar | None = None
    ) -> CompiledGrammar:
        """Merge patterns, given in order of priority, into one compiled grammar."""
        self.budget.subject = f"{display_path(self._source.path)}: the union of the patterns"
        unmerged = CompiledGrammar(
            self._settings.input_type,
            self._settings.ambiguities,
            self.alphabet.classes,
            [pattern for pattern, _ in built],
            token_encoding=self.alphabet.token_encoding,
            scanner=scanner,
            multichar=self.alphabet.multichar,
        )
        acceptors = [acceptor for _, acceptor in built]
        return unmerged.with_merged_automaton(acceptors, self.budget.growth_counter_for(acceptors))
