"""The colours inside `s{…}{…}` and `m{…}`. An editor's own XML syntax knows nothing of them."""

from collections.abc import Iterator
from itertools import groupby

from grammar_ls.formalisms.rules.perl.patterns import Sort
from grammar_ls.formalisms.rules.source.reading import read_operator
from grammar_ls.formalisms.rules.source.shapes import Sketch
from grammar_ls.language.features import Highlight
from grammar_ls.language.symbols import Style
from grammar_ls.markup.nodes import Node
from grammar_ls.text.spans import Span

_STYLES = {
    Sort.COMMENT: Style.COMMENT,
    Sort.REFERENCE: Style.VARIABLE,
    Sort.CLASS: Style.REGEXP,
    Sort.ANCHOR: Style.KEYWORD,
    Sort.DIRECTIVE: Style.KEYWORD,
    **dict.fromkeys((Sort.OPEN, Sort.CLOSE, Sort.BAR, Sort.QUANTIFIER), Style.OPERATOR),
}


def of_operator(node: Node) -> Iterator[Highlight]:
    written = read_operator(node)
    operator = written.operator
    styles: list[Style | None] = [Style.KEYWORD] * len(operator.source)

    def paint(span: Span, style: Style) -> None:
        styles[slice(*span)] = [style] * span.width

    sides = (
        (operator.left, operator.pattern.pieces),
        (operator.right, operator.replacement.pieces),
    )
    for side, pieces in sides:
        for sort, _, span in pieces:
            paint(span.shifted(side.start), _STYLES.get(sort, Style.STRING))
    for span, style in _names(written.sketch) if written.sketch else ():
        paint(span, style)

    start = 0
    shown = (
        None if each.isspace() else style
        for each, style in zip(operator.source, styles, strict=True)
    )
    for style_or_none, run in groupby(shown):
        end = start + len(list(run))
        if style_or_none:
            yield Highlight(written.locate(Span(start, end), node), style_or_none)
        start = end


def _names(sketch: Sketch) -> Iterator[Highlight]:
    for shape in filter(None, [*sketch.takes, sketch.makes]):
        yield from (Highlight(name.span, Style.ELEMENT) for name in shape.categories)
        for name, span, _ in shape.attributes:
            if sketch.text.startswith(name, span.start):
                yield Highlight(span, Style.ATTRIBUTE)
    yield from (Highlight(name.span, Style.ELEMENT) for name in sketch.end_tags)
