"""Copying boxes (nodes) of a graph to the clipboard, and pasting them into any graph.

On the clipboard, boxes are a JSON object. It has each box's content in Unitex's notation, its
coordinates and its transitions to the other copied boxes. It also names the folder that they came
from, since calls to subgraphs are relative to it. Any other text is pasted as the content of one
box, which makes each line of a list of words an alternative.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.arguments import Arguments
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.editor.escaping import escape_content, unescape_content
from grammar_ls.formalisms.local.editor.gestures.changes import Coordinates, NamedBoxes, NewBox
from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import (
    UNWRITABLE_IN_CALL,
    InexpressibleError,
    format_box,
    format_call_target,
)
from grammar_ls.formalisms.local.model.boxes import GraphNode
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.terms import DictionaryLookup
from grammar_ls.text.disk import relative_path, resolve_relative
from grammar_ls.text.spans import Edit, apply_edits

_BOXES_KEY = "grammarLsBoxes"


class _Clipboard(NamedTuple):
    """Copied boxes, under the ids that they had in their own graph."""

    boxes: list[NewBox]
    folder: Path


def copy_boxes(source: GraphSource, selection: Arguments) -> str:
    """Return the clipboard's text for some boxes. The final box is left out."""
    boxes = NamedBoxes(source)
    names = boxes.require(selection.get_strings("id"))
    positions = boxes.given_positions(selection)
    copied = {name for name in names if not boxes.nodes[name].box.is_final}
    if not copied:
        raise UsageError("select a box other than the final one")
    entries = []
    for name, node in boxes.nodes.items():
        if name in copied:
            x, y = positions.get(name) or node.box.position or (0, 0)
            targets = [target for target in node.box.targets if target in copied]
            content = _exact_content(node, source)
            entries.append({"id": name, "content": content, "x": x, "y": y, "to": targets})
    return json.dumps({_BOXES_KEY: entries, "folder": str(source.path.parent)}, ensure_ascii=False)


def _exact_content(node: GraphNode, source: GraphSource) -> str:
    """Return a box's content as it would be typed, or raise if that would change its meaning."""
    box = node.box
    if source.path.suffix.lower() == ".grf":
        return unescape_content(box.grf_text or "")
    if box.comment is not None:
        return f"/{box.comment}"
    terms = (term for phrase in box.phrases() for term in phrase.terms)
    try:
        if any(isinstance(term, DictionaryLookup) and term.complement for term in terms):
            raise InexpressibleError("Unitex's notation has no exact complement of a mask")
        return unescape_content(format_box(box))
    except InexpressibleError as failure:
        raise UsageError(f"copy {node.label} in the text, since {failure}") from None


def pasted_boxes(text: str, corner: Coordinates, folder: Path, ids: Iterator[str]) -> list[NewBox]:
    """Return the boxes that a clipboard's text adds to a graph in `folder`.

    They keep their arrangement, whose top left is at `corner`, and take their ids from `ids`.
    """
    clipboard = _parse_clipboard(text)
    if clipboard is None:
        if not text.strip():
            raise UsageError("the clipboard holds no boxes and no text")
        return [NewBox(next(ids), text.strip(), corner)]

    new_ids = {box.id: next(ids) for box in clipboard.boxes}
    left = min(box.position[0] for box in clipboard.boxes)
    top = min(box.position[1] for box in clipboard.boxes)
    return [
        NewBox(
            new_ids[name],
            _redirect_calls(content, clipboard.folder, folder),
            (x - left + corner[0], y - top + corner[1]),
            [new_ids[target] for target in targets if target in new_ids],
        )
        for name, content, (x, y), targets in clipboard.boxes
    ]


def _parse_clipboard(text: str) -> _Clipboard | None:
    """Return the boxes that `copy_boxes` wrote, or `None` if the text is something else."""
    if not text.startswith(f'{{"{_BOXES_KEY}"'):
        return None
    try:
        fields = Arguments("paste", json.loads(text))
    except (ValueError, RecursionError):
        raise UsageError("the boxes on the clipboard are incomplete; copy them again") from None
    boxes = {
        entry.get_string("id"): NewBox(
            entry.get_string("id"),
            entry.get_string("content"),
            (entry.get_int("x"), entry.get_int("y")),
            entry.get_strings("to"),
        )
        for entry in fields.get_objects(_BOXES_KEY)
    }
    return _Clipboard(list(boxes.values()), Path(fields.get_string("folder"))) if boxes else None


def _redirect_calls(content: str, old_folder: Path, new_folder: Path) -> str:
    """Rewrite the calls in a box's content, so that they name the same files from a new folder."""
    stored = escape_content(content)
    edits = []
    for call in read_content(stored).box.calls if old_folder != new_folder else ():
        if not call.in_repository and not Path(call.target).is_absolute():
            callee = resolve_relative(old_folder, call.target)
            target = relative_path(callee, new_folder)
            if any(character in target for character in UNWRITABLE_IN_CALL):
                raise UsageError(
                    f"these boxes cannot be pasted here: a call cannot name '{target}'"
                )
            edits.append(Edit(call.span, format_call_target(target)))
    return unescape_content(apply_edits(stored, edits)) if edits else content
