"""Signature help for three of Unitex's notations, whose fields are shown as parameters.

They are the line of a box (a graph node) in a `.grf`, a lexical mask (a pattern over dictionary
entries) inside a box, and an entry of a DELAF dictionary.
"""

from grammar_ls.core.features import SignatureHelp, SignatureParameter
from grammar_ls.formalisms.local.formats.dela.reader import split_line
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.text.pages import Text

_BOX_PARAMETERS = (
    SignatureParameter('"inputs/output"', "Alternatives joined by `+`; `:name` calls a graph."),
    SignatureParameter("left", "Where the box is drawn, in pixels from the left."),
    SignatureParameter("top", "Where the box is drawn, in pixels from the top."),
    SignatureParameter("count", "How many targets follow."),
    SignatureParameter(
        "targets…", "The numbers of the boxes that come next. Box 1 is the final one."
    ),
)
_MASK_PARAMETERS = (
    SignatureParameter("lemma.", "Only the forms of this word. It may be left out."),
    SignatureParameter("CODE+code~code", "The codes that an entry must have (`+`) and lack (`~`)."),
    SignatureParameter(":inflection", "Letters that one inflection of the entry must all have."),
)
_ENTRY_PARAMETERS = (
    SignatureParameter(
        "form", "The word as it stands in texts. `=` stands for a space or a hyphen."
    ),
    SignatureParameter("lemma", "Its canonical form. Left out, it is the form itself."),
    SignatureParameter("CODE+code", "Grammatical and semantic codes, joined by `+`."),
    SignatureParameter(
        "inflection", "One letter for each feature. Several readings are joined by `:`."
    ),
)


def signature_in_grf(text: Text, offset: int, *, has_masks: bool) -> SignatureHelp | None:
    """Return the signature of the lexical mask at an offset, or else that of the box's line."""
    located = box_line_at(text, offset)
    if located is None:
        return None
    start, line = located
    column = offset - start
    content, cursor = line.box.grf_text or "", column - line.content_span.start
    for mask in line.content.mask_spans:
        if has_masks and mask.contains(cursor):
            return _mask_signature(content[mask.start : cursor], content[cursor : mask.end])

    if column <= line.content_span.end + 1:
        active_parameter = 0
    else:
        fields_before = sum(field.end < column for field in line.fields)
        active_parameter = min(fields_before + 1, len(_BOX_PARAMETERS) - 1)
    label = " ".join(parameter.label for parameter in _BOX_PARAMETERS)
    return SignatureHelp(label, _BOX_PARAMETERS, active_parameter)


def _mask_signature(before_cursor: str, after_cursor: str) -> SignatureHelp:
    if ":" in before_cursor:
        active_parameter = 2
    elif "." not in before_cursor and "." in after_cursor:
        active_parameter = 0
    else:
        active_parameter = 1
    return SignatureHelp("<lemma.CODE+code~code:inflection>", _MASK_PARAMETERS, active_parameter)


def signature_in_dictionary(text: Text, offset: int) -> SignatureHelp | None:
    """Return the signature of a DELAF entry, unless the line at an offset is a comment."""
    line = text.line_at(offset)
    if line.content.startswith("/"):
        return None
    typed = split_line(line.content[: offset - line.start])
    if typed["lemma"] is None:
        active_parameter = 0
    elif typed["codes"] is None:
        active_parameter = 1
    else:
        active_parameter = 3 if ":" in typed["codes"] else 2
    return SignatureHelp("form,lemma.CODE+code:inflection", _ENTRY_PARAMETERS, active_parameter)
