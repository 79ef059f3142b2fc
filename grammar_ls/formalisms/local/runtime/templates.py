"""Templates for the outputs of a local grammar, and filling them in for many matches at once.

A template has the literal parts of an output, and the positions of the text to copy between them.
Those positions count from the token at which the search began, so one template serves every match
whose tokens the grammar cannot tell apart.

A position is `boundary * BOUNDARY_STEP + letters`. Boundary 2i is before the white space that
precedes token i, 2i + 1 is after it, and `letters` counts the characters beyond the boundary.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, OutputPiece
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText

# The estimated size of a match in the results, besides its output.
_MATCH_OVERHEAD = 50

OutputTemplate = tuple[OutputPiece, ...]


class SpanTransduction(NamedTuple):
    """A matched span with the templates of all its outputs.

    `start` and `end` are boundaries, relative to the token at which the search began. A truncated
    transduction without templates only reports that some matches may be missing.
    """

    start: int
    end: int
    weight: int
    templates: tuple[OutputTemplate, ...]
    truncated: bool

    def fixed_size(self) -> int:
        """Return the estimated size of a match for each template, without any copied text."""
        pieces = (piece for template in self.templates for piece in template)
        characters = sum(len(piece) for piece in pieces if isinstance(piece, str))
        return characters + _MATCH_OVERHEAD * len(self.templates)

    def copying_count(self) -> int:
        """Return how many of its templates copy some of the text."""
        return sum(
            not all(isinstance(piece, str) for piece in template) for template in self.templates
        )


def fill_templates(
    tokens: TokenizedText,
    origins: IntArray,
    transduction_ids: IntArray,
    transductions: Sequence[SpanTransduction],
    escape: Callable[[str], str] | None = None,
) -> tuple[IntArray, list[str]]:
    """Build the outputs of many matches, and return the row of each output and the outputs.

    Row i is a match of `transductions[transduction_ids[i]]` at the token `origins[i]`. All the rows
    of one transduction are filled in together, a column for each piece of a template. If
    `escape` is given, it is applied to the pieces that are copied from the text.
    """
    boundary_offsets = np.asarray(tokens.boundary_offsets)
    order = np.argsort(transduction_ids, kind="stable")
    group_starts = np.flatnonzero(np.diff(transduction_ids[order])) + 1
    rows: list[IntArray] = [order[:0]]
    outputs: list[str] = []
    for group in np.split(order, group_starts) if len(order) else ():
        bases = 2 * origins[group]
        for template in transductions[transduction_ids[group[0]]].templates:
            # The first column ends the `zip` below, even if all the others are endless.
            columns: list[Iterable[str]] = [repeat("", len(group))]
            for piece in template:
                if isinstance(piece, str):
                    columns.append(repeat(piece))
                    continue
                starts, ends = (
                    (boundary_offsets[bases + boundary] + letters).tolist()
                    for boundary, letters in (divmod(position, BOUNDARY_STEP) for position in piece)
                )
                copies = tokens.copy_text(starts, ends)
                columns.append(map(escape, copies) if escape else copies)
            outputs += map("".join, zip(*columns, strict=False))
            rows.append(group)
    return np.concatenate(rows), outputs
