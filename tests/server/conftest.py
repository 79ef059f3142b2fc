"""Fixtures that connect a real client to a real server, over standard input and output."""

import asyncio
import re

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client

from tests.support import COMMAND, strip_markers

TIMEOUT_SECONDS = 20


def text_edits(workspace_edit):
    """Return the text edits of a versioned `WorkspaceEdit`, by URI."""
    return {change.text_document.uri: change.edits for change in workspace_edit.document_changes}


class Editor:
    """A simulated editor, whose methods name files relative to the project's folder.

    It keeps its own buffers and computes its own positions, independently of the server's code.
    """

    def __init__(self, client, project, encoding):
        self.client = client
        self.project = project
        self.buffers = {}
        self._codec, self._unit_size = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}[encoding]
        self._version = 0

    def uri(self, name):
        return (self.project.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def text(self, uri):
        """Return the text of a buffer, or of the file on disk if it is not open."""
        names = (path.relative_to(self.project.folder) for path in self.project.folder.rglob("*"))
        name = next(name for name in (*self.buffers, *names) if self.uri(name) == uri)
        return self.buffers[name] if name in self.buffers else self.project.read(name)

    def position(self, text, offset):
        lines = re.split(r"\r\n|\n", text[:offset])
        return types.Position(len(lines) - 1, len(lines[-1].encode(self._codec)) // self._unit_size)

    def offset(self, text, position):
        return next(at for at in range(len(text) + 1) if self.position(text, at) == position)

    def covered(self, uri, range_):
        """Return the text within a range."""
        text = self.text(uri)
        return text[self.offset(text, range_.start) : self.offset(text, range_.end)]

    def applied(self, uri, edits):
        """Return the text that some edits would give, without changing the buffer."""
        text = self.text(uri)
        spans = [
            (self.offset(text, edit.range.start), self.offset(text, edit.range.end), edit.new_text)
            for edit in edits
        ]
        for start, end, new in sorted(spans, reverse=True):
            text = text[:start] + new + text[end:]
        return text

    def at(self, name, needle, skip=0):
        """Return the parameters for a cursor `skip` characters into the first `needle`."""
        text = self.buffers[name]
        return {
            "text_document": self.document(name),
            "position": self.position(text, text.index(needle) + skip),
        }

    def whole(self, name):
        """Return the range of a whole buffer."""
        text = self.buffers[name]
        return types.Range(types.Position(0, 0), self.position(text, len(text)))

    def open(self, name, text=None):
        """Open a buffer with a text, or by default with the file's content on disk."""
        self.buffers[name] = self.project.read(name) if text is None else strip_markers(text)
        item = types.TextDocumentItem(self.uri(name), "", self._version, self.buffers[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def save(self, name):
        self.project.write(name, self.buffers[name])
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.document(name)))

    def close(self, name):
        del self.buffers[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    def replace(self, name, old, new):
        """Replace the first occurrence of a text in a buffer, as an incremental change."""
        text = self.buffers[name]
        start = text.index(old)
        range_ = types.Range(self.position(text, start), self.position(text, start + len(old)))
        self.buffers[name] = text.replace(old, new, 1)
        self._version += 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self._version, self.uri(name)),
                [types.TextDocumentContentChangePartial(range_, new)],
            )
        )

    async def sees(self, name, *codes):
        """Wait until a file's diagnostics have exactly these codes, and return them."""
        latest = None
        for _ in range(TIMEOUT_SECONDS * 50):
            latest = self.client.diagnostics.get(self.uri(name))
            if latest is not None and [diagnostic.code for diagnostic in latest] == list(codes):
                return list(latest)
            await asyncio.sleep(0.02)
        raise AssertionError(f"expected {codes}, and last saw {latest}")

    async def command(self, job, name, /, **arguments):
        """Execute the command `grammarLs.JOB` on a file, and return its result."""
        params = types.ExecuteCommandParams(
            f"grammarLs.{job}", [{"uri": self.uri(name), **arguments}]
        )
        return await asyncio.wait_for(
            self.client.workspace_execute_command_async(params), TIMEOUT_SECONDS
        )


@pytest.fixture
async def start(project):
    """Return a function that starts a server, for this test only, and returns its `Editor`."""
    clients = []

    async def start_editor(capabilities=None, encoding="utf-16", settings=None):
        client = make_test_lsp_client()
        for method in (types.CLIENT_REGISTER_CAPABILITY, types.WORKSPACE_INLAY_HINT_REFRESH):
            client.feature(method)(lambda params: None)
        clients.append(client)
        await client.start_io(*COMMAND, "serve", "--stdio")
        capabilities = capabilities or client_capabilities("visual-studio-code")
        capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
        await client.initialize_session(
            types.InitializeParams(
                capabilities, root_uri=project.folder.as_uri(), initialization_options=settings
            )
        )
        return Editor(client, project, encoding)

    yield start_editor
    for client in clients:
        if not client.stopped:
            await asyncio.wait_for(client.shutdown_session(), TIMEOUT_SECONDS)
        await client.stop()


@pytest.fixture
async def editor(start):
    """Return an `Editor` with the capabilities of Visual Studio Code."""
    return await start()
