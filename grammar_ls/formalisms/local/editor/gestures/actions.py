"""Works out how each gesture changes a graph, whatever the format of its file.

A gesture is a user's action on boxes, the nodes of the graph. `docs/pictures.md` lists the actions
and their arguments.
"""

from collections.abc import Callable, Sequence

from grammar_ls.core.document import Files
from grammar_ls.core.pictures import Gesture
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.editor.gestures.changes import (
    Coordinates,
    GraphChange,
    GraphFileEditor,
    NewBox,
)
from grammar_ls.formalisms.local.editor.gestures.clipboard import pasted_boxes
from grammar_ls.formalisms.local.editor.gestures.regions import Region
from grammar_ls.formalisms.local.model.boxes import GraphNode


def plan_change(gesture: Gesture, editor: GraphFileEditor, files: Files) -> GraphChange:
    """Return the change that a gesture stands for. Raises `UsageError` if it is not possible."""
    return _Planner(gesture, editor, files).plan()


def _position(gesture: Gesture) -> Coordinates:
    return gesture.get_int("x"), gesture.get_int("y")


class _Planner:
    """The planner of one gesture, which has a method for each action."""

    def __init__(self, gesture: Gesture, editor: GraphFileEditor, files: Files) -> None:
        self._gesture = gesture
        self._editor = editor
        self._boxes = editor.boxes
        self._files = files
        self._change = GraphChange()

    def plan(self) -> GraphChange:
        actions: dict[str, Callable[[], None]] = {
            "add": self._add,
            "delete": self._delete,
            "move": self._move,
            "link": self._link,
            "unlink": self._unlink,
            "type": self._type,
            "paste": self._paste,
            "surround": self._surround,
            "extract": self._extract,
        }
        if self._gesture.action not in actions:
            raise self._gesture.unknown_action_error(list(actions))
        self._change.positions = self._boxes.given_positions(self._gesture)
        actions[self._gesture.action]()
        return self._change

    def _named(self, key: str) -> list[str]:
        """Return the ids in an argument that names one box or several."""
        return self._boxes.require(self._gesture.get_strings(key))

    def _add(self) -> None:
        name = next(self._editor.unused_ids())
        content = self._gesture.get_string("content", "<E>")
        self._change.added.append(NewBox(name, content, _position(self._gesture)))
        if self._gesture.has_argument("from"):
            self._add_transitions(self._named("from"), [name])

    def _delete(self) -> None:
        self._change.deleted.update(self._named("id"))
        if self._change.deleted & self._boxes.terminals:
            raise UsageError("the initial and the final box cannot be deleted")

    def _move(self) -> None:
        if self._gesture.has_argument("id") or not self._change.positions:
            (name,) = self._boxes.require([self._gesture.get_string("id")])
            self._change.positions[name] = _position(self._gesture)

    def _link(self) -> None:
        self._add_transitions(self._named("id"), self._named("to"))

    def _add_transitions(self, sources: Sequence[str], targets: Sequence[str]) -> None:
        for source in sources:
            existing = self._require_not_final(source).box.targets
            added = (target for target in targets if target not in existing)
            self._change.targets[source] = [*existing, *added]

    def _unlink(self) -> None:
        removed = self._named("to")
        for source in self._named("id"):
            existing = self._require_not_final(source).box.targets
            self._change.targets[source] = [target for target in existing if target not in removed]

    def _type(self) -> None:
        if self._change.positions:
            raise UsageError("'type' takes no 'positions'")
        for name in self._named("id"):
            self._require_not_final(name)
            self._change.contents[name] = self._gesture.get_string("content")

    def _require_not_final(self, name: str) -> GraphNode:
        node = self._boxes.nodes[name]
        if node.box.is_final:
            raise UsageError("the final box has no content and no transitions")
        return node

    def _paste(self) -> None:
        self._change.added += pasted_boxes(
            self._gesture.get_string("text"),
            _position(self._gesture),
            self._boxes.source.path.parent,
            self._editor.unused_ids(),
        )

    def _surround(self) -> None:
        gesture = self._gesture
        right = gesture.get_int("right") if gesture.has_argument("right") else None
        region = Region(self._editor, self._named("id"), self._change, self._files)
        region.surround(gesture.get_string("with"), gesture.get_string("name", ""), right)

    def _extract(self) -> None:
        region = Region(self._editor, self._named("id"), self._change, self._files)
        region.extract(self._gesture.get_string("name"))
