"""The debugger of a grammar that rewrites a text in passes, such as a cascade.

An explanation shows the text after each pass, and names the box that wrote each tag or other
output. A `Rule` is a box of any of the passes' graphs.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from heapq import merge
from random import Random
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, Reason, Rule
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.formats.tagged_text.tags import find_braces
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.rewriting.aligned_text import Rewrite
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Location, Span


class PassTrace(NamedTuple):
    """What one pass did to a sentence."""

    title: str
    """What an explanation calls the pass, such as "step 2, date"."""
    location: Location
    old_text: str
    new_text: str
    rewrites: Sequence[Rewrite] = ()
    """The rewrites of the old text, if the pass applied a graph that can be debugged."""


class RunTrace(NamedTuple):
    """What all the passes did to a sentence."""

    accepted: bool
    passes: Sequence[PassTrace]


class RewritingDebugger(Debugger):
    """The explanations, coverage and generated sentences of a sequence of passes."""

    def __init__(self, trace: Callable[[str], RunTrace], graphs: Sequence[Debugger]) -> None:
        """Take a function that runs a sentence, and the debugger of each graph as a search."""
        self._trace = trace
        self._graphs = graphs

    @lazy
    def rules(self) -> Sequence[Rule]:
        return list(dict.fromkeys(rule for graph in self._graphs for rule in graph.rules))

    def rules_used(self, sentence: str) -> Collection[Rule]:
        rewrites = (rewrite for trace in self._trace(sentence).passes for rewrite in trace.rewrites)
        return {box for rewrite in rewrites for box in rewrite.boxes}

    def explain(self, sentence: str) -> DebugReport:
        accepted, passes = self._trace(sentence)
        return DebugReport(accepted, [reason for trace in passes for reason in _describe(trace)])

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        graphs = [graph for graph in self._graphs if through is None or through in graph.rules]
        sources = [graph.generate_sentences(deadline, rng, through) for graph in graphs]
        yield from _pick_at_random(sources, rng) if rng else merge(*sources, key=_word_count)
        raise LimitError(
            f"{deadline.subject}: sentences are generated from each graph by itself, as a search "
            "would read it, so there may be others"
        )

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        for graph in [graph for graph in self._graphs if rule in graph.rules][:1]:
            yield from graph.generate_phrases(rule, deadline)


def _word_count(sentence: str) -> int:
    return len(sentence.split())


def _pick_at_random(sources: list[Iterator[str]], rng: Random) -> Iterator[str]:
    while sources:
        source = rng.choice(sources)
        if (sentence := next(source, None)) is None:
            sources.remove(source)
        else:
            yield sentence


def _describe(trace: PassTrace) -> Iterator[Reason]:
    if trace.new_text == trace.old_text:
        yield Reason(f"{trace.title}: nothing changes", trace.location)
    else:
        yield Reason(f"{trace.title}: {trace.new_text}", trace.location)
    for rewrite in trace.rewrites:
        yield from _describe_rewrite(rewrite, trace.old_text)


def _describe_rewrite(rewrite: Rewrite, old_text: str) -> Iterator[Reason]:
    """Name the box that made each new tag of a match or, if there is none, that rewrote it."""
    matched, output = old_text[rewrite.start : rewrite.end], rewrite.output(old_text)
    writers = [piece.box for piece in rewrite.pieces for _ in piece.text(old_text)]
    tags = []
    for braces in find_braces(output, Span(0, len(output))):
        # A tag is put together by several boxes. The one that makes it is the one with its code.
        code_offset = output.find(".", braces.form.end) + 1
        if braces.annotation and (box := writers[code_offset]):
            tag = unescape(output[slice(*braces.span)])
            tags.append(Reason(f"  {box.name} makes {tag}", box.location))
    yield from tags
    if tags or not rewrite.boxes:
        return
    box = next(filter(None, writers), rewrite.boxes[0])
    if output == matched:
        action = f"reads '{matched}' and leaves it as it is"
    else:
        action = f"rewrites '{matched}' as '{output}'" if output else f"deletes '{matched}'"
    yield Reason(f"  {box.name} {action}", box.location)
