"""Decides whether an edit of an SCSL grammar can have changed the outcome of a sentence.

A *chart* is SCSL's word for a rule. The *backbone* is a context-free approximation of the charts,
in which a tree has only a *category*. The parser tries only the charts that take part in a backbone
parse of the whole sentence. An outcome therefore depends on the sentence's words and entries, on
those charts, and on the declarations of the fields that they use. It also depends on the absence
of any other chart from such a parse.

That last condition is checked for the charts that an edit has added, which include the new form of
a changed one. Most of them match nothing in the categories that the backbone had found, and that is
quick to see. Only if one does is the sentence recognised again.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.formats.tokens import TokenKind
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.values import Branch, Fields
from grammar_ls.formalisms.scsl.runtime.analyses import AnalysisSearch
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import Boundaries, members
from grammar_ls.formalisms.scsl.runtime.backbone.rules import Category
from grammar_ls.formalisms.scsl.runtime.grammar_index import EntryMatch, GrammarIndex
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition, PreparedChart
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser


@dataclass(frozen=True, eq=False)
class _Version:
    """The content of one version of a grammar, as far as it is compared with later ones."""

    charts: Sequence[str]
    """The text of each chart, in order."""
    has_deep_patterns: bool
    frame: tuple[object, ...]
    """What affects every sentence: the `LABEL`, whether trees name their decorations because there
    are several, and the field that the backbone keeps."""
    attributes: Mapping[str, Sequence[Branch]]
    """The attributes that each name can refer to."""
    fields: Mapping[Branch, Sequence[tuple[Branch, str | None]]]
    """The branch and the kind of all that is declared in each field, in the declared order."""


class _Difference(NamedTuple):
    """How the present grammar differs from an earlier version."""

    added_charts: Sequence[PreparedChart]
    has_same_charts: bool
    changed_fields: Fields


class _Parse(NamedTuple):
    """What the parse of a sentence used."""

    entries: Sequence[EntryMatch]
    charts: Sequence[str]
    """The texts of the charts that the parser could try, in the order of the grammar."""
    fields: Fields
    categories: Sequence[Mapping[Category, Boundaries]]
    """For each word boundary, the ends of each category that the backbone found from there."""
    has_contexts: bool
    depends_on_order: bool
    """Whether the outcome could change with the order of the derivations."""


class Dependencies(NamedTuple):
    """All that the outcome of one sentence depends on."""

    version: _Version
    sentence: str
    words: Sequence[InputWord]
    unknown_words: Sequence[InputWord]
    parse: _Parse | None
    """`None` if the sentence was not parsed, because it has unknown words."""


class DependencyTracker:
    """The recorder of dependencies for one grammar, and the checker of earlier grammars' ones."""

    def __init__(
        self, index: GrammarIndex, start_chart: str | None, new_deadline: Callable[[], Deadline]
    ) -> None:
        self._index = index
        self._start_chart = start_chart
        self._new_deadline = new_deadline
        self._charts_by_text = {chart.source: chart for chart in index.charts}
        self._version = _describe(index)
        self._differences: WeakKeyDictionary[_Version, _Difference | None] = WeakKeyDictionary()

    def record_unparsed(self, sentence: str, words: Sequence[InputWord]) -> Dependencies:
        """Return the dependencies of a sentence that has unknown words."""
        return Dependencies(self._version, sentence, words, self._index.unknown_words(words), None)

    def record(self, search: AnalysisSearch) -> Dependencies:
        """Return the dependencies of a parsed sentence."""
        parser, forest = search.parser, search.forest
        _, words, entries = parser.input
        charts = forest.charts
        # A field is the first one or two steps of a branch, depending on its decoration's kind.
        branches = set[Branch]().union(*(entry.node for entry in entries))
        fields = {branch[:length] for branch in branches for length in (1, 2)}
        fields.add(self._index.backbone.field)
        fields.update(*(chart.mentioned_fields for chart in charts))
        parse = _Parse(
            entries,
            self._texts_in_order(charts),
            frozenset(fields),
            [column.categories for column in parser.table.columns],
            forest.final_pass.needs_contexts,
            search.depends_on_order,
        )
        return Dependencies(self._version, search.outcome.input, words, [], parse)

    def is_up_to_date(self, dependencies: Dependencies) -> bool:
        """Return whether the outcome that had some dependencies is this grammar's outcome too."""
        version, sentence, words, unknown_words, parse = dependencies
        index = self._index
        if index.split(sentence) != words or index.unknown_words(words) != unknown_words:
            return False
        if parse is None:
            return True

        if version not in self._differences:
            self._differences[version] = self._compare_with(version)
        difference = self._differences[version]
        if (
            difference is None
            or not difference.changed_fields.isdisjoint(parse.fields)
            or index.look_up(words) != parse.entries
            or not self._has_in_order(parse.charts)
        ):
            return False
        if parse.depends_on_order and (version.has_deep_patterns or index.has_deep_patterns):
            # The order then depends on charts that lead to no analysis, too.
            return difference.has_same_charts
        if not any(self._matches(chart, words, parse) for chart in difference.added_charts):
            return True
        if parse.has_contexts:
            return False
        parser = SentenceParser(index, words, self._start_chart, self._new_deadline())
        try:
            return parse.charts == self._texts_in_order(parser.guide().charts)
        except LimitError:
            return False

    def _texts_in_order(self, charts: set[Chart]) -> list[str]:
        return [chart.source for chart in sorted(charts, key=self._index.chart_numbers.__getitem__)]

    def _has_in_order(self, texts: Sequence[str]) -> bool:
        if not all(text in self._charts_by_text for text in texts):
            return False
        return texts == self._texts_in_order({self._charts_by_text[text] for text in texts})

    def _compare_with(self, old: _Version) -> _Difference | None:
        """Return how the grammar differs from a version, or `None` if that affects everything."""
        new = self._version
        common_fields = [field for field in old.fields if field in new.fields]
        if (
            old.frame != new.frame
            or common_fields != [field for field in new.fields if field in old.fields]
            or any(
                new.attributes.get(name, known) != known for name, known in old.attributes.items()
            )
        ):
            return None
        added = [self._charts_by_text[text] for text in self._charts_by_text.keys() - old.charts]
        return _Difference(
            [self._index.prepared[chart] for chart in added],
            new.charts == old.charts,
            frozenset(field for field in old.fields if old.fields[field] != new.fields.get(field)),
        )

    def _matches(self, chart: PreparedChart, words: Sequence[InputWord], parse: _Parse) -> bool:
        """Return whether a chart's backbone rule matches anywhere in an earlier parse."""
        backbone = self._index.backbone

        def ends_of(position: ForestPosition, start: int) -> Boundaries:
            symbol = backbone.symbol_at(position)
            if isinstance(symbol, str):
                return (symbol in words[start].lookup_forms) << start + 1
            ends = 0
            for category, category_ends in parse.categories[start].items():
                if symbol in backbone.symbols_of(category):
                    ends |= category_ends
            return ends

        before_last_word = (1 << len(words)) - 1
        tried = dict.fromkeys(chart.positions, 0)
        agenda = [(position, before_last_word) for position in chart.first]
        while agenda:
            position, starts = agenda.pop()
            ends = 0
            for start in members(starts & before_last_word & ~tried[position]):
                ends |= ends_of(position, start)
            tried[position] |= starts
            if ends and position.can_end:
                return True
            agenda += [(following, ends) for following in position.following if ends]
        return False


def _describe(index: GrammarIndex) -> _Version:
    specification = index.specification
    declarations = specification.declarations
    label_tokens = [
        token.text
        for source in specification.sources
        for section in source.declaration_sections
        if section.keyword == "LABEL"
        for token in section.tokens()
        if token.kind is not TokenKind.COMMENT
    ]
    fields: dict[Branch, list[tuple[Branch, str | None]]] = {}
    for decoration in declarations.decorations.values():
        for attribute in decoration.walk():
            if attribute.branch[:1] in attribute.fields or attribute.parent:
                (field,) = attribute.fields
                fields.setdefault(field, []).append((attribute.branch, attribute.kind))
    return _Version(
        [chart.source for chart in index.charts],
        index.has_deep_patterns,
        (label_tokens, len(declarations.decorations) > 1, index.backbone.field),
        {
            name: [attribute.branch for attribute in attributes]
            for name, attributes in declarations.attributes.items()
        },
        fields,
    )
