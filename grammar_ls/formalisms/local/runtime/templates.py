"""Templates for the outputs of a local grammar, and filling them in for many matches at once.

A template has the literal parts of an output, and the positions of the text to copy between them.
Those positions count from the token at which the search began, so one template serves every match
whose tokens the grammar cannot tell apart.

A position is `boundary * BOUNDARY_STEP + letters`. Boundary 2i is before the white space that
precedes token i, 2i + 1 is after it, and `letters` counts the characters beyond the boundary.
"""

from collections.abc import Callable, Sequence

import numpy as np

from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.rows import PackedTables, pack_rows
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, OutputPiece
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence

# The estimated size of a match in the results, besides its output.
_MATCH_OVERHEAD = 50

OutputTemplate = tuple[OutputPiece, ...]


class TemplateSet:
    """Some templates, in the form in which they are filled in."""

    __slots__ = ("copied_spans", "copying_count", "format", "templates")

    def __init__(self, templates: tuple[OutputTemplate, ...]) -> None:
        self.templates = templates
        self.copying_count = 0
        """How many of the templates copy some of the text."""
        parts: list[str] = []
        spans: list[tuple[int, int]] = []
        for template in templates:
            span_count = len(spans)
            for piece in template:
                if isinstance(piece, str):
                    parts.append(piece.replace("%", "%%"))
                else:
                    parts.append("%s")
                    spans.append(piece)
            parts.append("\n")
            self.copying_count += len(spans) > span_count
        self.format = "".join(parts)
        """The templates as a printf format with a line for each. No output has a line break."""
        self.copied_spans = pack_rows(spans)
        """The positions between which the format's arguments are copied, as packed rows."""


class SpanTransduction(TemplateSet):
    """A matched span with the templates of all its outputs.

    `start` and `end` are boundaries, relative to the token at which the search began. A truncated
    transduction without templates only reports that some matches may be missing.
    """

    __slots__ = ("end", "fixed_size", "start", "truncated", "weight")

    def __init__(
        self,
        start: int,
        end: int,
        weight: int,
        templates: tuple[OutputTemplate, ...],
        truncated: bool,
    ) -> None:
        super().__init__(templates)
        self.start = start
        self.end = end
        self.weight = weight
        self.truncated = truncated
        self.fixed_size = len(self.format) + _MATCH_OVERHEAD * len(templates)
        """The estimated size of a match for each template, without any copied text."""


def fill_templates(
    tokens: TokenSequence,
    origins: IntArray,
    set_ids: IntArray,
    template_sets: Sequence[TemplateSet],
    escape: Callable[[str], str] | None = None,
) -> list[str]:
    """Return the outputs of many matches in order, one for each template of each match.

    Match i has `template_sets[set_ids[i]]`, at the token `origins[i]`. The formats of all
    the matches are joined and filled in by one operation. If `escape` is given, it is applied to
    the pieces that are copied from the text.
    """
    spans = PackedTables([templates.copied_spans for templates in template_sets], 2)
    rows, positions = spans.join(set_ids)
    offsets, bases = np.asarray(tokens.boundary_offsets), 2 * origins[rows]
    starts, ends = (
        (offsets[bases + column // BOUNDARY_STEP] + (column & (BOUNDARY_STEP - 1))).tolist()
        for column in positions
    )
    copies = tokens.copy_text(starts, ends)
    formats = [templates.format for templates in template_sets]
    joined_format = "".join(map(formats.__getitem__, set_ids.tolist()))
    outputs = (joined_format % tuple(map(escape, copies) if escape else copies)).split("\n")
    outputs.pop()
    return outputs
