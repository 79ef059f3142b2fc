"""The base protocol, spoken by hand, since a well-behaved client cannot send these messages."""

import json
import subprocess

import pytest

from tests.support import COMMAND, graph

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, INVALID_PARAMS = -32700, -32600, -32601, -32602
NOT_INITIALIZED = -32002
INITIALIZE = {"processId": None, "rootUri": None, "capabilities": {}}


class Wire:
    def __init__(self):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([*COMMAND, "serve"], stdin=pipe, stdout=pipe, stderr=pipe)

    def write(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def tell(self, method, params=None, **more):
        self.write(
            json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        )

    def response(self):
        stream = self.process.stdout
        while True:
            length = int(stream.readline().split()[1])
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(length))
            if "method" not in message:
                return message

    def ask(self, method, params=None):
        self.tell(method, params, id=1)
        return self.response()

    def error(self, method, params=None):
        return self.ask(method, params)["error"]["code"]


@pytest.fixture
def wire():
    wire = Wire()
    with wire.process:
        yield wire
        wire.process.kill()


def test_each_message_at_the_wrong_time_or_of_the_wrong_shape_gets_its_error(wire):
    assert wire.error("workspace/symbol", {"query": ""}) == NOT_INITIALIZED
    assert "capabilities" in wire.ask("initialize", INITIALIZE)["result"]
    assert wire.error("initialize", INITIALIZE) == INVALID_REQUEST
    assert wire.error("no/such", {}) == METHOD_NOT_FOUND
    assert wire.error("textDocument/hover", {"position": 3}) == INVALID_PARAMS
    wire.write(b"{oops")
    response = wire.response()
    assert (response["id"], response["error"]["code"]) == (None, PARSE_ERROR)

    assert wire.ask("shutdown")["result"] is None
    assert wire.error("workspace/symbol", {"query": ""}) == INVALID_REQUEST
    wire.tell("exit")
    assert wire.process.wait(20) == 0


def test_an_exit_without_a_shutdown_is_a_failure(wire):
    wire.tell("exit")
    assert wire.process.wait(20) == 1


def test_a_refused_command_leaves_no_traceback_in_the_log(wire):
    wire.ask("initialize", INITIALIZE)
    command = {"command": "grammarLs.run", "arguments": [{}]}
    assert wire.error("workspace/executeCommand", command) == INVALID_PARAMS
    assert wire.process.communicate(timeout=20)[1] == b""


def test_the_barest_client_gets_only_what_the_first_protocol_had(wire, project):
    document = {"uri": (project.folder / "g.xml").as_uri()}
    text = graph('<word complement=""/>')
    wire.ask("initialize", INITIALIZE)
    item = {**document, "languageId": "xml", "version": 0, "text": text}
    wire.tell("textDocument/didOpen", {"textDocument": item})

    position = {"line": 2, "character": text.splitlines()[2].index('""') + 1}
    cursor = {"textDocument": document, "position": position}
    items = wire.ask("textDocument/completion", cursor)["result"]["items"]
    symbols = wire.ask("textDocument/documentSymbol", {"textDocument": document})["result"]
    assert [each["label"] for each in items] == ["true", "false"]
    assert [each["name"] for each in symbols] == ["0", "end"]
    assert max(each["kind"] for each in items + symbols) <= 18
    assert wire.ask("textDocument/hover", cursor)["result"]["contents"]["kind"] == "plaintext"
