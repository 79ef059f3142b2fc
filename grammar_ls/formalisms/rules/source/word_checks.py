"""Warnings about entries, suffixes and paradigms."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from grammar_ls.errors import LimitError
from grammar_ls.formalisms.rules.model import Entry, Paradigm, Place, Tag
from grammar_ls.formalisms.rules.source.reading import (
    SECTIONS,
    attributes_of,
    read_entry,
    read_operator,
    read_section,
)
from grammar_ls.formalisms.rules.source.rule_checks import undeclared
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.nodes import Node
from grammar_ls.text.accents import compose
from grammar_ls.text.diagnostics import Diagnostic, warning
from grammar_ls.text.spans import Edit, Span


def check_duplicates(family: Sequence[MarkupDocument]) -> Iterator[Diagnostic]:
    """In the first document: what it repeats of itself, or of those that it includes."""
    document = family[0]
    firsts: dict[Hashable, Place] = {}
    for home in (*family[1:], document):
        for key, noun, span in _statements(home.root) if home.root else ():
            # A language may declare a category anew, to choose what its own rules see.
            key = (key, home) if noun == "category" else key
            if key not in firsts:
                firsts[key] = Place(home, span)
            elif home is document:
                message = f"this {noun} is already at {firsts[key]}"
                fault = warning("duplicate-entry", span, message, faded=True)
                yield fault.with_fix(f"Remove this {noun}", Edit(_with_line(document, span), ""))


def _statements(root: Node) -> Iterator[tuple[Hashable, str, Span]]:
    """Each with what it says, and what messages call it."""
    for node in root.children():
        if node.name in SECTIONS:
            section = read_section(node)
            essences = {tag: tag.essence for tag, _ in section.kinds}
            noun = "entry" if node.name == "LEXICON" else "suffix"
            for span, (text, tag, lemma, paradigm, *_) in section.entries:
                key = (noun, text, essences[tag], lemma or text, paradigm)
                yield key, noun, span.shifted(node.start)
        elif node.name in ("CATEGORY", "PARADIGM"):
            yield (node.name, compose(node.get("name"))), node.name.lower(), node.span
            for form in node.children("FORM"):
                cell = Tag("", attributes_of(form)).essence
                yield (root, node.start, cell, _expression(form)), "form", form.span
        elif node.name in ("RULE", "INCORRECT"):
            yield (node.name, _expression(node)), "rule", node.span
        elif node.name == "STATISTICS" and not node.get("learnt"):
            for word in node.children("WORD"):
                yield (root, word.name, word.text().text.strip()), "word", word.span


def _expression(node: Node) -> Hashable:
    operator = read_operator(node).operator
    sides = (operator.pattern.source, operator.replacement.source)
    return (*(" ".join(side.split()) for side in sides), operator.flags)


def _with_line(document: MarkupDocument, span: Span) -> Span:
    """With the line end before it, if nothing else is on its line."""
    number = document.text.position(span.start).line
    before = Span(document.text.line(number).span.start, span.start)
    if number == 0 or document.text[before].strip():
        return span
    return Span(document.text.line(number - 1).span.end, span.end)


def check_fit(lexicon: Node, paradigms: Mapping[str, Paradigm]) -> Iterator[Diagnostic]:
    """Base forms on which some rule of their paradigm does not match."""
    if not any(paradigm for _, paradigm in read_section(lexicon).kinds):
        return
    usable = dict(paradigms)
    for node in lexicon.children():
        entry = read_entry(node)
        if entry.text and (paradigm := usable.get(entry.paradigm)):
            try:
                yield from _misfits(node, entry, paradigm)
            except LimitError as failure:
                del usable[entry.paradigm]
                yield warning("runaway-regex", node.text().trimmed().span, str(failure))


def _misfits(node: Node, entry: Entry, paradigm: Paradigm) -> Iterator[Diagnostic]:
    unfit = [form for form, text in paradigm.inflect(entry.text) if text is None]
    if unfit:
        operator, place = unfit[0].expression
        message = (
            f"'{entry.text}' lacks {len(unfit)} of the {len(paradigm.forms)} forms of "
            f"'{paradigm.name}': {operator.source.strip()}, at {place}, does not fit it"
        )
        yield warning("form-does-not-fit", node.text().trimmed().span, message)


def check_declared(section: Node, declared: Mapping[str, Sequence[str]]) -> Iterator[Diagnostic]:
    """Attributes of entries that the same file's `CATEGORY` hides from rules."""

    def hidden(tag: Tag) -> set[str]:
        names = set(dict(tag.attributes))
        return names.difference(declared.get(tag.category, names))

    suspects = {tag: names for tag, _ in read_section(section).kinds if (names := hidden(tag))}
    for node in section.children() if suspects else ():
        tag = read_entry(node).tag
        for name, span, _ in node.attributes():
            if name in suspects.get(tag, ()):
                fault = undeclared(name, tag.category, span)
                yield fault.suggesting(name, declared[tag.category])
