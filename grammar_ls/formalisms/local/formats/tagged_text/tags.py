r"""Finds the lexical tags of a text, however deeply they nest, and escapes newly written ones.

A tag is `{form,lemma.code+code:inflection}`, and what follows its form is its annotation. The form
may hold other tags. To keep the outer tag one token, the characters `{ } , . + :` in its form are
escaped with one backslash, at any depth:

    {\{3\,\.number\} \{May\,\.month\},.date}

Tags are listed flat, and no function recurses, because a repeated step can nest them very deeply.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.formalisms.local.model.alphabet import find_tags
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.text.spans import Edit, Span

_ESCAPE_OR_DELIMITER = re.compile(r"\\.|[{},.]")
_ESCAPED_DELIMITER = re.compile(r"\\[{},.\\]")
_ANNOTATION = re.compile(r"((?:[^.\\]|\\.)*+)\.((?:[^:\\]|\\.)*+)(.*)")
_CODE = re.compile(r"(?:[^+:\\]|\\.)++")
_NEEDS_ESCAPE = re.compile(r"\\[{},.+:\\]|(?P<bare>[{},.+:\\])")
_SIGN_WITHOUT_CODE = re.compile(r"\\.|(?P<sign>(?<=\.)\++|[+:](?=:|\})|\+(?=\+)|(?<=:)\+)")


class Tag(NamedTuple):
    """A lexical tag in a text."""

    span: Span
    form: Span
    lemma: str
    """The lemma as it is written, which is usually empty."""
    codes: tuple[str, ...]
    inflections: tuple[str, ...]


class Braces(NamedTuple):
    """A pair of braces. It is a tag if it has an annotation."""

    span: Span
    form: Span
    annotation: Span | None
    """What stands between the last comma and the closing brace, if that has a full stop."""
    depth: int


def find_tag_trees(text: str) -> Iterator[list[Tag]]:
    """Yield each outermost tag of a text, in a list with all the tags inside it, in preorder."""
    for start, end in find_tags(text):
        (outer,) = find_braces(text, Span(start, end))
        if outer.annotation is None:  # It is `{S}` or `{STOP}`.
            continue
        tags = [_read_tag(outer, text[slice(*outer.annotation)])]
        for inner in sorted(_pair_braces(_ESCAPED_DELIMITER.finditer(text, *outer.form))):
            if inner.annotation:
                tags.append(_read_tag(inner, unescape(text[slice(*inner.annotation)])))
        yield tags


def find_braces(text: str, span: Span) -> Iterator[Braces]:
    """Yield the pairs of unescaped braces in a span, in the order in which they close."""
    lexemes = _ESCAPE_OR_DELIMITER.finditer(text, *span)
    return _pair_braces(lexeme for lexeme in lexemes if len(lexeme.group()) == 1)


def _pair_braces(delimiters: Iterator[re.Match[str]]) -> Iterator[Braces]:
    """Pair the braces among some delimiters. A brace without a partner is ordinary text."""
    # For each open brace: the brace, and then the last comma and a full stop after that, if seen.
    stack: list[list[re.Match[str]]] = []
    for delimiter in delimiters:
        character = delimiter.group()[-1]
        if character == "{":
            stack.append([delimiter])
        elif not stack:
            continue
        elif character == ",":
            stack[-1][1:] = [delimiter]
        elif character == "." and len(stack[-1]) == 2:
            stack[-1].append(delimiter)
        elif character == "}":
            opening, *separators = stack.pop()
            comma = separators[0] if len(separators) == 2 else None
            yield Braces(
                Span(opening.start(), delimiter.end()),
                Span(opening.end(), (comma or delimiter).start()),
                Span(comma.end(), delimiter.start()) if comma else None,
                len(stack),
            )


def _read_tag(braces: Braces, annotation: str) -> Tag:
    parts = _ANNOTATION.match(annotation)
    lemma, codes, inflections = parts.groups() if parts else (annotation, "", "")
    return Tag(
        braces.span,
        braces.form,
        unescape(lemma),
        tuple(map(unescape, _CODE.findall(codes))),
        tuple(map(unescape, _CODE.findall(inflections))),
    )


def plain_form(text: str, tag: Tag, tree: list[Tag]) -> str:
    """Return the words of a tag, without escapes and without the notation of the tags in it."""
    inner = (other for other in tree if tag.form.start <= other.span.start < tag.form.end)
    pieces, copied_until = [], tag.form.start
    for start, end in sorted(span for other in inner for span in delimiter_spans(other)):
        pieces.append(text[copied_until:start])
        copied_until = end
    return unescape("".join(pieces) + text[copied_until : tag.form.end])


def delimiter_spans(tag: Tag) -> tuple[Span, Span]:
    """Return the spans of what precedes a tag's form and of what follows it."""
    return Span(tag.span.start, tag.form.start), Span(tag.form.end, tag.span.end)


def escaping_edits(text: str, span: Span) -> Iterator[Edit]:
    """Yield the edits that make one token of each outermost pair of braces in a graph's output.

    Besides the escapes, they remove each `+` or `:` that an empty variable has left without a code.
    """
    for braces in find_braces(text, span):
        if braces.depth:
            continue
        for special in _NEEDS_ESCAPE.finditer(text, *braces.form):
            if special["bare"]:
                yield Edit(Span(special.start(), special.start()), "\\")
        if braces.annotation:
            for sign in _SIGN_WITHOUT_CODE.finditer(text, braces.annotation.start, braces.span.end):
                if sign["sign"]:
                    yield Edit(Span(*sign.span()), "")
