"""Warns about the language of each pattern in a regular grammar, by compiling it to an automaton.

A pattern is a named regular expression with a priority. It gets a warning if it matches nothing,
matches the empty word, or overlaps (shares a word with) a pattern of higher priority. Overlaps are
found in the product automaton of all the patterns.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations

from grammar_ls.automata.dfa import Dfa
from grammar_ls.automata.products import product
from grammar_ls.automata.words import access_words
from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError, LimitError
from grammar_ls.formalisms.regular.formats.source.parsed_document import (
    LocatedDefinition,
    ParsedRegularDocument,
)
from grammar_ls.formalisms.regular.model.notation import quote
from grammar_ls.formalisms.regular.runtime.compiler.compilation import Compilation, sort_by_priority
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term, needs_openfst, rewrites_input
from grammar_ls.text.diagnostics import Diagnostic, info, warning

MAX_OVERLAPS = 3
"""How many overlaps are reported for one pattern."""
_MAX_PATTERNS_PER_STATE = 10
"""How many of the patterns that match at one state are compared pairwise."""


def check_languages(source: ParsedRegularDocument, files: Files) -> Iterator[Diagnostic]:
    """Yield the warnings about the patterns' languages. The grammar must have no errors.

    This runs in the server's own process, which cannot be killed if compiling takes too long. So it
    compiles with small limits on time and states, and leaves out the patterns that rewrite, or
    that need OpenFst or a database.
    """
    compilation = Compilation(source, files, in_editor=True)
    terms: dict[LocatedDefinition, Term] = {}
    too_large: list[LocatedDefinition] = []
    for _, pattern in sort_by_priority(source.patterns):
        try:
            term = compilation.expand(pattern)
            if not (rewrites_input(term) or needs_openfst(term)):
                terms[pattern] = term
        except LimitError:
            too_large.append(pattern)
        except GrammarLsError:
            continue
    compilation.build_alphabet(list(terms.values()))

    acceptors: dict[LocatedDefinition, Dfa[str]] = {}
    for pattern, term in terms.items():
        try:
            acceptor = acceptors[pattern] = compilation.build(pattern, term).acceptor
        except LimitError:
            too_large.append(pattern)
            continue
        except GrammarLsError:
            continue
        if not acceptor.finals:
            yield warning("matches-nothing", pattern.name_span, f"'{pattern.name}' matches nothing")
        elif 0 in acceptor.finals:
            message = f"'{pattern.name}' matches the empty word, which is never reported"
            yield warning("matches-empty", pattern.name_span, message)

    try:
        yield from _check_overlaps(acceptors, compilation, source.settings.ambiguities)
    except LimitError:
        too_large += acceptors
    if too_large:
        pattern = too_large[0]
        message = f"'{pattern.name}' is too large to be compared with the others while you type"
        yield info("not-compared", pattern.name_span, message)


def _check_overlaps(
    acceptors: Mapping[LocatedDefinition, Dfa[str]],
    compilation: Compilation,
    keeps_ambiguities: bool,
) -> Iterator[Diagnostic]:
    """Report the patterns that share a non-empty word. `acceptors` must be in priority order."""
    patterns, dfas = list(acceptors), list(acceptors.values())
    transitions, accepting = product(dfas, compilation.budget.growth_counter_for(dfas))
    access_word = access_words(transitions)
    # Empty matches are never reported, so the initial state counts only if a word leads back to it.
    initial_state_counts = 0 in accepting and bool(access_word(0))

    winners = set()  # The patterns that have the highest priority on at least one word.
    # For each pattern: the patterns of higher priority that it overlaps, with a state they share.
    overlaps: dict[int, dict[int, int]] = {}
    for state, indices in accepting.items():
        if state != 0 or initial_state_counts:
            winners.add(indices[0])
            for higher, lower in combinations(indices[:_MAX_PATTERNS_PER_STATE], 2):
                overlaps.setdefault(lower, {}).setdefault(higher, state)

    for lower, shared_states in overlaps.items():
        name, span = patterns[lower].name, patterns[lower].name_span
        for higher, state in list(shared_states.items())[:MAX_OVERLAPS]:
            other = patterns[higher].name
            example = quote(compilation.sample_input(access_word(state)))
            if lower not in winners and not keeps_ambiguities:
                hidden_by = f"'{other}'" + (" and others" if len(shared_states) > 1 else "")
                message = (
                    f"'{name}' is completely hidden by {hidden_by}, of higher priority, "
                    f"for example on {example}"
                )
                yield warning("hidden-pattern", span, message)
                break
            outcome = "both are reported" if keeps_ambiguities else f"'{other}' wins"
            message = f"'{name}' and '{other}' both match {example}; {outcome}"
            yield warning("overlapping-patterns", span, message)
