"""The results of proofreading, and their conversion to diagnostics, JSON and XML.

Users of the Python API get these objects from `proofread`, so their members are public.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammar_ls.formalisms.rules.runtime.parsing.forest import NodeParse
from grammar_ls.markup.values import FORBIDDEN
from grammar_ls.markup.writing import OutputElement, write_markup
from grammar_ls.text.diagnostics import Diagnostic, Fix, Severity
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.spans import Edit, Span, apply_edits

# The diagnostic codes of mistakes.
INCORRECT_WORD = "incorrect-word"
UNKNOWN_WORD = "unknown-word"
INCORRECT_SENTENCE = "incorrect-sentence"
LONG_SENTENCE = "long-sentence"

UNCOVERED_SENTENCE = "uncovered-sentence"
"""The code of the hint on a sentence that the grammar does not cover, which is not a mistake."""

MAX_SUGGESTIONS_IN_MESSAGE = 3


class Mistake(NamedTuple):
    """A word or a sentence that the grammar does not accept, with suggested corrections."""

    code: str
    span: Span
    text: str
    reason: str
    edits: Sequence[Edit]
    """Alternative corrections, each of which changes one word. Spans are relative to `text`."""

    @property
    def suggestions(self) -> list[str]:
        """The text as it would be after each of the corrections."""
        return [apply_edits(self.text, [edit]) for edit in self.edits]

    def diagnostic(self) -> Diagnostic:
        """Return the mistake as a warning for an editor, with a quick fix for each correction."""
        changes = [(self.text[slice(*span)], new) for span, new in self.edits]
        proposals = [
            f"'{new}'" if old == self.text else f"'{new}' for '{old}'"
            for old, new in changes[:MAX_SUGGESTIONS_IN_MESSAGE]
        ]
        message = self.reason
        if proposals:
            message += f"; did you mean {join_with_or(proposals)}?"
        fixes = tuple(
            Fix(f"Change '{old}' to '{new}'", (edit,)).shifted(self.span.start)
            for (old, new), edit in zip(changes, self.edits, strict=True)
        )
        return Diagnostic(Severity.WARNING, self.code, self.span, message, fixes)

    def to_json(self) -> dict[str, object]:
        return {
            "code": self.code,
            "text": self.text,
            "start": self.span.start,
            "end": self.span.end,
            "message": self.reason,
            "suggestions": self.suggestions,
        }


class SentenceStructure(NamedTuple):
    """The best parse of a sentence, in forms that do not keep the whole chart in memory."""

    tree: str
    """The tree in bracketed notation."""
    xml: str
    """The root constituent as the XML that syntactic rules match, which has no nested elements."""
    markup: OutputElement
    """The tree as nested elements."""

    @classmethod
    def of(cls, parse: NodeParse) -> "SentenceStructure":
        return cls(parse.tree.penn, parse.node.xml, _tree_element(parse))


class CheckedSentence(NamedTuple):
    """A sentence of a proofread text. It counts as correct if it has no mistakes."""

    span: Span
    text: str
    structure: SentenceStructure | None
    """The best parse; `None` if the sentence has none, or if it was not parsed."""
    mistakes: Sequence[Mistake]

    @property
    def not_covered(self) -> str | None:
        """Why a cautious check could neither accept the sentence nor correct it, if that is so."""
        return None

    def diagnostics(self) -> list[Diagnostic]:
        """Return a warning for each mistake, or a hint if the sentence is not covered."""
        if self.not_covered:
            message = f"the grammar does not cover this sentence: {self.not_covered}"
            return [Diagnostic(Severity.HINT, UNCOVERED_SENTENCE, self.span, message)]
        return [mistake.diagnostic() for mistake in self.mistakes]

    def shifted(self, by: int) -> "CheckedSentence":
        """Return a copy in which the sentence and its mistakes are moved by an offset."""
        mistakes = [mistake._replace(span=mistake.span.shifted(by)) for mistake in self.mistakes]
        return self._replace(span=self.span.shifted(by), mistakes=mistakes)

    def to_json(self) -> dict[str, object]:
        return {
            "text": self.text,
            "start": self.span.start,
            "end": self.span.end,
            "correct": not self.mistakes,
            "covered": self.not_covered is None,
            "reason": self.not_covered,
            "tree": self.structure.tree if self.structure else None,
            "xml": self.structure.xml if self.structure else None,
            "mistakes": [mistake.to_json() for mistake in self.mistakes],
        }


class UncoveredSentence(CheckedSentence):
    """A sentence that has no tree, but no evident mistake either, so the grammar may be too small.

    It is a subclass because callers unpack a `CheckedSentence`, so that cannot get a new field.
    """

    _reason: str

    @classmethod
    def of(cls, span: Span, text: str, reason: str) -> "UncoveredSentence":
        sentence = cls(span, text, None, [])
        sentence._reason = reason
        return sentence

    @property
    def not_covered(self) -> str:
        return self._reason

    def shifted(self, by: int) -> "UncoveredSentence":
        return self.of(self.span.shifted(by), self.text, self._reason)


class LongSentence(UncoveredSentence):
    """A sentence that is too long to be parsed. An editor warns of it, as a full stop may help."""

    def diagnostics(self) -> list[Diagnostic]:
        return [Diagnostic(Severity.WARNING, LONG_SENTENCE, self.span, self.not_covered)]


def format_as_xml(sentences: Iterable[CheckedSentence], subject: str) -> bytes:
    """Return the `<TEXT>` document that `proofread` prints. `subject` names the text in errors."""
    root = OutputElement("TEXT", {}, list(map(_sentence_element, sentences)))
    return write_markup(root, (), subject)


def _sentence_element(sentence: CheckedSentence) -> OutputElement:
    attributes = _span_attributes(sentence.span, sentence.text)
    if sentence.not_covered:
        return OutputElement(
            "NOT_COVERED", attributes | {"reason": _sanitize(sentence.not_covered)}
        )
    name = "INCORRECT" if sentence.mistakes else "CORRECT"
    tree = [sentence.structure.markup] if sentence.structure else []
    children = [*tree, *map(_mistake_element, sentence.mistakes)]
    return OutputElement(name, attributes, children)


def _mistake_element(mistake: Mistake) -> OutputElement:
    attributes = {
        "code": mistake.code,
        **_span_attributes(mistake.span, mistake.text),
        "message": _sanitize(mistake.reason),
    }
    suggestions = [OutputElement("SUGGESTION", {}, _sanitize(text)) for text in mistake.suggestions]
    return OutputElement("MISTAKE", attributes, suggestions)


def _span_attributes(span: Span, text: str) -> dict[str, str | int]:
    return {"start": span.start, "end": span.end, "text": _sanitize(text)}


def _tree_element(parse: NodeParse) -> OutputElement:
    category, attributes = parse.node.tag
    content = list(map(_tree_element, parse.children)) or _sanitize(parse.node.word)
    return OutputElement(category, dict(attributes), content)


def _sanitize(text: str) -> str:
    """Collapse white space, and replace the characters that XML does not allow."""
    return FORBIDDEN.sub("\ufffd", " ".join(text.split()))
