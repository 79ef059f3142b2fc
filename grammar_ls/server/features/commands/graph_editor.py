"""The commands that a graph editor needs besides `grammarLs.edit`.

They run no grammar, so they are answered in a thread of the server, and never wait for an engine
process that is busy with tests. A box is a node of the graph.
"""

from grammar_ls.core.arguments import Arguments
from grammar_ls.core.graph_editing import EditableGraph
from grammar_ls.engine.jobs.draw import drawable_document
from grammar_ls.errors import UsageError
from grammar_ls.pictures.scene import to_scene
from grammar_ls.server.features.commands.gestures import require_lossless_buffer
from grammar_ls.server.session import Session
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Location
from grammar_ls.workspace.snapshot import Snapshot


def _editable_graph(files: Snapshot) -> EditableGraph:
    document = drawable_document(files)
    if not isinstance(document, EditableGraph):
        message = f"a {document.noun} cannot be opened in the graph editor"
        raise UsageError(f"{display_path(files.path)}: {message}")
    return document


def lay_out(session: Session, files: Snapshot, arguments: Arguments) -> object:
    """Return the boxes of a graph, each with its own drawing."""
    document = _editable_graph(files)
    require_lossless_buffer(files)
    translator, text = session.translator, document.text

    def to_range(location: Location) -> dict[str, object]:
        # Plain dictionaries are serialized many times faster than the protocol's classes.
        start, end = (
            text.position(offset, translator.position_encoding) for offset in location.span
        )
        return {
            "start": {"line": start.line, "character": start.column},
            "end": {"line": end.line, "character": end.column},
        }

    diagram = document.editable_diagram(files)
    scene = to_scene(diagram, to_range, with_scale=arguments.get_flag("scale"))
    buffer = files.view.buffers.get(files.path)
    return {**scene, "isBlank": document.is_blank, "version": buffer and buffer.version}


def copy_boxes(session: Session, files: Snapshot, arguments: Arguments) -> object:
    """Return the text that the editor must put on the clipboard."""
    return {"text": _editable_graph(files).copy_boxes(arguments)}


def help_with_content(session: Session, files: Snapshot, arguments: Arguments) -> object:
    """Return the completions and the hover for content that is being typed into a box."""
    content, cursor = arguments.get_string("content"), arguments.get_int("cursor")
    completions, hover = _editable_graph(files).content_help(content, max(cursor, 0), files)
    result: dict[str, object] = {"hover": hover and hover.markdown, "completions": None}
    if completions:
        items = [
            {"label": item.label, "detail": item.documentation or item.detail}
            for item in completions.items
        ]
        result["completions"] = {**completions.span._asdict(), "items": items}
    return result
