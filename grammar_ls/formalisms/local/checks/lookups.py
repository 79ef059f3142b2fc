"""Warns of lexical masks that have no dictionary, or whose codes no dictionary entry has.

A lexical mask, such as `<N+Hum:p>`, is a pattern with which a local grammar matches words by their
dictionary entries. A lookup is a use of a mask in a box, a node of the grammar's graph.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from grammar_ls.core.document import Files
from grammar_ls.core.references import MAX_SUGGESTIONS
from grammar_ls.formalisms.local.checks.written_codes import find_unwritten_mask, find_written_codes
from grammar_ls.formalisms.local.formats.resources import LinguisticResources
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef, graph_refs
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import CODE, INFLECTION
from grammar_ls.text.diagnostics import Diagnostic, warning
from grammar_ls.text.spans import Span


def find_first_lookup(ref: GraphRef) -> Span | None:
    """Return the span of a graph's first box alternative that needs a dictionary, or `None`.

    Only live boxes count: those on a path from the initial box to the final one.
    """
    graph = ref.graph
    for index, summary in enumerate(graph.summaries):
        if summary.needs_dictionary and index in graph.live:
            node = graph.node_at(index)
            span = node.box.first_lookup_span
            return span.shifted(node.offset) if span else None
    return None


def check_lookups(
    source: GraphSource,
    call_graph: CallGraph,
    resources: LinguisticResources,
    files: Files,
    cascade_graphs: Iterable[GraphSource],
) -> Iterator[Diagnostic]:
    """Yield warnings about unknown codes, or a single warning if dictionaries are lacking.

    `cascade_graphs` are the graphs whose tags this one may meet. They are iterated only if needed.
    """
    if resources.dictionary_problem is None:
        if unknown := [*_check_codes(source, resources), *_check_inflections(source, resources)]:
            written = find_written_codes([*_dictionary_graphs(resources, files), *cascade_graphs])
            yield from (problem for problem in unknown if source.text[problem.span] not in written)
    elif span := _find_dictionary_use(source, call_graph):
        written = find_written_codes(cascade_graphs)
        if not written or find_unwritten_mask(call_graph.sources, written):
            yield warning("no-dictionary", span, resources.dictionary_problem)


def _dictionary_graphs(resources: LinguisticResources, files: Files) -> list[GraphSource]:
    """Return the files of the dictionary graphs and of their subgraphs."""
    documents = (files.document(graph.path) for graph in resources.dictionary_graphs)
    roots = [graph_refs(source)[:1] for source in documents if isinstance(source, GraphSource)]
    return CallGraph(chain.from_iterable(roots), files).sources


def _find_dictionary_use(source: GraphSource, call_graph: CallGraph) -> Span | None:
    """Return the file's first mask, or else its first call that leads to a graph with a mask."""
    refs_in_file = [ref for ref in call_graph.refs if ref.source is source]
    if span := next(filter(None, map(find_first_lookup, refs_in_file)), None):
        return span
    other_refs = (ref for ref in call_graph.refs if ref.source is not source)
    needing_dictionary = call_graph.with_callers(filter(find_first_lookup, other_refs))
    for ref in refs_in_file:
        for span, _ in call_graph.call_sites(ref, needing_dictionary, ref.graph.live_calls):
            return span
    return None


def _check_codes(source: GraphSource, resources: LinguisticResources) -> Iterator[Diagnostic]:
    """Warn of each grammatical or semantic code that no dictionary entry has."""
    if not any(source.find(CODE)):
        return
    known_codes = {code for dictionary in resources.dictionaries for code in dictionary.codes[CODE]}
    unknown_count = 0
    for code in source.find(CODE):
        if code.name in known_codes:
            continue
        # A name that stands alone in its mask may be a lemma.
        with_neighbors = source.text[Span(code.span.start - 1, code.span.end + 1)]
        is_alone = with_neighbors.strip("<>! ") == code.name
        if is_alone and _may_be_lemma(code.name, resources):
            continue
        noun = "code or lemma" if is_alone else "code"
        message = f"no dictionary entry has the {noun} '{code.name}'"
        diagnostic = warning("unknown-code", code.span, message)
        unknown_count += 1
        if "-" in code.name and known_codes.issuperset(code.name.split("-")):
            # Old versions of Unitex wrote `-` to exclude a code, so the fix offers today's `~`.
            diagnostic = diagnostic.with_correction(code.name.replace("-", "~"))
        elif unknown_count < MAX_SUGGESTIONS:
            diagnostic = diagnostic.with_suggestion(code.name, known_codes)
        yield diagnostic


def _check_inflections(source: GraphSource, resources: LinguisticResources) -> Iterator[Diagnostic]:
    """Warn of each inflection code whose letters occur together in no dictionary entry."""
    is_known: dict[str, bool] = {}
    for code in source.find(INFLECTION):
        if code.name not in is_known:
            inflections = (
                inflection
                for dictionary in resources.dictionaries
                for inflection in dictionary.codes[INFLECTION]
            )
            is_known[code.name] = any(map(set(code.name).issubset, inflections))
        if not is_known[code.name]:
            message = f"no dictionary entry has an inflection with '{code.name}'"
            yield warning("unknown-code", code.span, message)


def _may_be_lemma(name: str, resources: LinguisticResources) -> bool:
    """Return whether a name may be a lemma of the dictionaries.

    A compressed dictionary has no list of its lemmas. If such a dictionary is in use, any name that
    does not begin with a capital, as codes do, is taken for a lemma.
    """
    is_listed = any(name in dictionary.lemmas for dictionary in resources.text_dictionaries)
    return is_listed or (bool(resources.compressed_dictionaries) and not name[:1].isupper())
