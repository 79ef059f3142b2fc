"""Decides whether a compiled SCSL chart is still valid after an edit of the grammar's declarations.

A chart is SCSL's word for a rule, and a *section* is the piece of a file that holds one. The
compiler looks attributes up only by the names in a chart's text, and an unchanged declaration keeps
its `Attribute` objects. A chart is therefore unaffected unless it contains a name that now denotes
other attributes. The one exception is a chart whose root copies a node of its input, since it
passes on every *field* (a label or a top-level attribute) that a node can have.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.model.declarations import Declarations


class DeclarationUse(NamedTuple):
    """The declarations with which a chart was compiled, without any diagnostic."""

    declarations: Declarations
    reads_all_fields: bool

    def holds_for(self, section: Section, declarations: Declarations) -> bool:
        """Return whether other declarations would give the chart in a section the same meaning."""
        if self.reads_all_fields and self.declarations.fields != declarations.fields:
            return False
        changed_names = _match_changed_names(self.declarations, declarations)
        return changed_names is None or not section.may_match(changed_names)


@lru_cache(maxsize=16)
def _match_changed_names(old: Declarations, new: Declarations) -> re.Pattern[str] | None:
    """Return a pattern for the names whose attributes differ, or `None` if there are none."""
    names = [
        re.escape(name)
        for name in old.attributes.keys() | new.attributes.keys()
        if old.attributes.get(name) != new.attributes.get(name)
    ]
    # A name can follow an operator's level, as in `=2cat(.1)`, so a digit may precede it.
    return re.compile(rf"(?<![^\W\d])(?:{'|'.join(names)})(?!\w)") if names else None
