"""Box summaries: the few facts that the checks need about a box, a node of a local grammar.

Summaries are interned, and most boxes share one of a handful. A large graph can therefore be
checked without examining its boxes, and without keeping them in memory.
"""

from typing import NamedTuple

from grammar_ls.formalisms.local.model.boxes import Box, Mark, SubgraphCall
from grammar_ls.formalisms.local.model.outputs import EntryCapture, VariableReference
from grammar_ls.formalisms.local.model.terms import ZERO_WIDTH
from grammar_ls.interning import intern_value
from grammar_ls.text.spans import EMPTY_SPAN


class BoxSummary(NamedTuple):
    """The properties of a box that matter to the checks, without its text or its position."""

    is_final: bool = False
    is_comment: bool = False
    is_nullable: bool = False
    """Whether a path can cross the box without reading any text and without a call."""
    has_phrase: bool = False
    """Whether some alternative of the box is a sequence of terms, as opposed to a call."""
    needs_dictionary: bool = False
    calls: tuple[SubgraphCall, ...] = ()
    """The subgraph calls, without their spans."""
    mark: Mark | None = None
    """The delimiter of a variable, a context or morphological mode, if the box is one."""
    captures: tuple[str, ...] = ()
    """The variables in which the box stores the dictionary entry that it reads."""
    morphological_capture: str = ""
    """The variable `v` of a box such as `<V>/$v$`, which has a dictionary lookup.

    In morphological mode (matching letter by letter) that output stores the entry in `v`.
    """
    is_synthetic: bool = False
    """Whether the reader made the box up, as for an RTN's transition. It gets no warnings."""

    @property
    def is_passable_without_call(self) -> bool:
        """Whether some text lets a path cross the box without entering a subgraph."""
        return self.is_nullable or self.has_phrase

    @property
    def is_empty(self) -> bool:
        """Whether the box has no content at all, so that no path can cross it."""
        return not (self.has_phrase or self.calls or self.mark or self.is_final or self.is_comment)


FINAL_SUMMARY = BoxSummary(is_final=True, is_nullable=True)
COMMENT_SUMMARY = BoxSummary(is_comment=True)


def summarize_box(box: Box) -> BoxSummary:
    """Return the interned summary of a box."""
    phrases, needs_dictionary = list(box.phrases()), box.first_lookup_span is not None
    is_optional = box.repetition is not None and not box.repetition.minimum
    # A phrase has no terms only if they all had syntax errors, so it does not count as empty.
    has_empty_word = any(phrase.terms and ZERO_WIDTH.issuperset(phrase.terms) for phrase in phrases)
    match box.output:
        case (VariableReference(name, ""),) if needs_dictionary:
            morphological_capture = name
        case _:
            morphological_capture = ""
    return intern_value(
        BoxSummary(
            is_final=box.is_final,
            is_comment=box.comment is not None,
            is_nullable=box.mark is not None or box.is_final or is_optional or has_empty_word,
            has_phrase=bool(phrases),
            needs_dictionary=needs_dictionary,
            calls=tuple(call._replace(span=EMPTY_SPAN) for call in box.calls),
            mark=box.mark,
            captures=tuple(part.variable for part in box.output if isinstance(part, EntryCapture)),
            morphological_capture=morphological_capture,
        )
    )
