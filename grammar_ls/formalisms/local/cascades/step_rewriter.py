"""Applies one graph of a cascade to a text once, as Unitex's Locate and Concord do for Cassys.

The graph is searched for its longest matches, and of those that overlap the leftmost is replaced by
its output. In the output, each run of white space becomes one space, and new tags are escaped.
"""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from grammar_ls.formalisms.local.formats.tagged_text.tags import escaping_edits
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, LiteralTerm, MetaSymbol
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText, Rewrite
from grammar_ls.formalisms.local.rewriting.graph_rewriter import GraphRewriter, MatchedWindow
from grammar_ls.formalisms.local.rewriting.text_rewriter import (
    SettledWindow,
    Window,
    WindowRewrites,
)
from grammar_ls.formalisms.local.runtime.arrays import run_ends
from grammar_ls.formalisms.local.runtime.network import CallOperation, Operation
from grammar_ls.formalisms.local.runtime.streaming import choose_cut, find_horizon
from grammar_ls.formalisms.local.runtime.tokenizer import evict_tokens, tokenize
from grammar_ls.text.spans import Edit, Span

_IRREGULAR_SPACE = re.compile(r"\s{2,}|[^\S ]")

_WORD, _MASK, _META_SYMBOL, _CALL = "word", "mask", "meta-symbol", "call"
_KINDS_BY_PRECEDENCE = (
    _WORD,
    _MASK,
    MarkKind.NEGATIVE_CONTEXT_START,
    MarkKind.CONTEXT_START,
    MarkKind.INPUT_VARIABLE_STOP,
    MarkKind.INPUT_VARIABLE_START,
    MarkKind.OUTPUT_VARIABLE_STOP,
    MarkKind.OUTPUT_VARIABLE_START,
    _META_SYMBOL,
    _CALL,
)
"""The kinds of label, starting with the one whose output Cassys prefers."""


class StepRewriter(GraphRewriter):
    """The pass that applies a graph as a search does, in the mode of the option `output`."""

    ignores_repeated_outputs = True
    compound_parts: Collection[str] = ()
    """The words that `<!DIC>` must not read, because they occur in the text's compounds."""

    def label_precedence(self, label: Operation, number: int) -> tuple[int, int]:
        """Within one kind, prefer the latest call or context, but the earliest of other labels."""
        kind = _kind_of(label)
        if isinstance(label, CallOperation):
            number = label.automaton
        prefers_latest = kind == _CALL or kind in CONTEXT_STARTS
        return _KINDS_BY_PRECEDENCE.index(kind), -number if prefers_latest else number

    def find_rewrites(self, window: Window) -> WindowRewrites:
        matcher, machine, deadline = self.matcher, self.matcher.machine, self._new_deadline()
        tokens = tokenize(window.text, machine.lexicon.alphabet)
        symbols = machine.symbol_table.encode(
            tokens, self.compound_parts, deadline, is_text_start=window.is_first
        )
        horizon = len(tokens) if window.is_last else find_horizon(machine, tokens)
        candidates = matcher.find_candidates(tokens, symbols, horizon, deadline)
        offsets = tokens.original_offset_array(np.arange(2 * len(tokens)))
        settled_tokens = int(np.searchsorted(offsets[1::2], window.start))
        cut, restart = (
            (len(tokens), 0) if window.is_last else choose_cut(candidates, settled_tokens)
        )

        rows = np.flatnonzero(matcher.apply_policy(candidates) & (candidates.starts < 2 * cut))
        # If several left contexts lead to one match, Unitex takes the output of the shortest.
        rows = rows[run_ends(candidates.starts[rows])]
        matched = MatchedWindow(tokens, symbols, candidates, offsets)
        rewrites, end = self._rewrites(matched, rows, window.start, deadline)
        if rewrites:  # The later steps will not see this text again.
            evict_tokens(window.text, machine.lexicon.alphabet)
        if window.is_last:
            end = len(window.text)
        elif cut > settled_tokens:
            end = max(end, int(offsets[2 * cut]))
        rewrites = list(_close_gaps(rewrites, window))
        end = max(end, rewrites[-1].end) if rewrites else end
        return WindowRewrites(rewrites, end, int(offsets[2 * restart]) if restart else 0)

    def apply(self, window: SettledWindow) -> AlignedText:
        rewritten = super().apply(window)
        edits: list[Edit] = []
        for span in _output_spans(window):
            spaces = _IRREGULAR_SPACE.finditer(rewritten.string, *span)
            edits += [Edit(Span(*space.span()), " ") for space in spaces]
            edits += escaping_edits(rewritten.string, span)
        corrections = (Rewrite.to_literal(*span, literal) for span, literal in sorted(edits))
        return rewritten.rewritten(corrections, 0, len(rewritten.string))


def _kind_of(label: Operation) -> str:
    if isinstance(label, CallOperation):
        return _CALL
    if isinstance(label, Mark):
        return label.kind if label.kind in _KINDS_BY_PRECEDENCE else _META_SYMBOL
    term = label.term
    if isinstance(term, LiteralTerm) or term is MetaSymbol.SENTENCE_TAG:
        return _WORD
    if isinstance(term, DictionaryLookup) and not term.mask.entry_kind:
        # Unitex expands a mask with a lemma to the words that it matches.
        return _MASK if term.mask.lemma is None else _WORD
    return _META_SYMBOL


def _output_spans(window: SettledWindow) -> Iterator[Span]:
    """Yield where each output stands in a window's rewritten text."""
    shift = -window.start
    for rewrite in window.rewrites:
        output_start = rewrite.start + shift
        output_end = output_start + len(rewrite.output(window.text.string))
        yield Span(output_start, output_end)
        shift = output_end - rewrite.end


def _close_gaps(rewrites: Sequence[Rewrite], window: Window) -> Iterator[Rewrite]:
    """Make each deletion between two white spaces delete a space too, so that only one is left."""
    text, previous_end = window.text, window.start
    for rewrite in rewrites:
        start, end = rewrite.start, rewrite.end
        before, after = text[max(start - 1, 0) : start], text[end : end + 1]
        if before.isspace() and after.isspace() and not rewrite.output(text):
            if after == " ":
                rewrite = rewrite._replace(end=end + 1)
            elif before == " " and start > previous_end:
                rewrite = rewrite._replace(start=start - 1)
        previous_end = rewrite.end
        yield rewrite
