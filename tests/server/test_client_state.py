"""Versions of edits and diagnostics, settings, workspace folders, and the server's own process."""

import json
import os
import subprocess
import sys

import pytest

from grammar_ls.server.configuration import apply_settings
from grammar_ls.server.session import Session
from tests.regular.markup import include, single_pattern
from tests.server.raw_client import RawClient
from tests.support import chain, strip_markers


@pytest.fixture
def connect():
    """Return a function that starts a server with some capabilities, and returns its client."""
    clients = []

    def start_client(capabilities=None, **fields):
        clients.append(RawClient())
        clients[-1].initialize(capabilities, **fields)
        clients[-1].send("initialized", {})
        return clients[-1]

    yield start_client
    for client in clients:
        client.process.communicate(timeout=20)


@pytest.mark.parametrize("takes_versions", [True, False])
def test_versions_go_only_to_a_client_that_takes_them(connect, project, takes_versions):
    client = connect(
        {
            "workspace": {"workspaceEdit": {"documentChanges": takes_versions}},
            "textDocument": {"publishDiagnostics": {"versionSupport": takes_versions}},
        }
    )
    document = client.open((project.folder / "g.grf").as_uri(), "")
    text = chain("$x(", "a", "$x)")
    change = {"textDocument": {**document, "version": 7}, "contentChanges": [{"text": text}]}
    client.send("textDocument/didChange", change)
    while (published := client.receive("textDocument/publishDiagnostics")["params"]).get(
        "version"
    ) == 0:
        pass
    assert published.get("version") == (7 if takes_versions else None)

    def move(version):
        gesture = {**document, "action": "move", "id": "3", "x": 5, "y": 5, "version": version}
        params = {"command": "grammarLs.edit", "arguments": [gesture]}
        return client.request("workspace/executeCommand", params)

    position = {"line": 6, "character": 2}
    params = {"textDocument": document, "position": position, "newName": "y"}
    for edit in (client.request("textDocument/rename", params)["result"], move(7)["result"]):
        versions = [change["textDocument"]["version"] for change in edit.get("documentChanges", ())]
        assert versions == ([7] if takes_versions else [])
        assert takes_versions or list(edit["changes"]) == [document["uri"]]
    assert "the text has changed since its picture was drawn" in move(6)["error"]["message"]


def test_the_settings_are_pulled_at_the_start_and_after_a_change(connect):
    client = connect({"workspace": {"configuration": True}})
    for value in ("first", "second"):
        request = client.receive("workspace/configuration")
        assert request["params"]["items"] == [{"section": "grammarLs"}]
        response = {"jsonrpc": "2.0", "id": request["id"], "result": [{"checkOn": value}]}
        client.write(json.dumps(response).encode())
        assert f"not '{value}'" in client.receive("window/showMessage")["params"]["message"]
        client.send("workspace/didChangeConfiguration", {"settings": None})


def test_the_last_workspace_folder_is_forgotten(connect, project):
    project.write("g.grf", chain("a"))
    folder = {"uri": project.folder.as_uri(), "name": "project"}
    client = connect(rootUri=folder["uri"], workspaceFolders=[folder])
    client.open("untitled:1", "")
    assert client.request("workspace/symbol", {"query": "g"})["result"]
    event = {"added": [], "removed": [folder]}
    client.send("workspace/didChangeWorkspaceFolders", {"event": event})
    assert client.request("workspace/symbol", {"query": "g"})["result"] == []


@pytest.mark.needs("posix")
def test_the_server_outlives_its_working_folder(connect, project):
    uri = project.write("g.grf", chain("a")).as_uri()
    (project.folder / "gone").mkdir()
    os.chdir("gone")
    client = connect(rootUri=project.folder.as_uri())
    (project.folder / "gone").rmdir()
    params = {"command": "grammarLs.run", "arguments": [{"uri": uri, "sentences": ["a"]}]}
    assert client.request("workspace/executeCommand", params)["result"][0]["accepted"]
    assert client.request("workspace/symbol", {"query": "g"})["result"]


def test_the_messages_of_a_protocol_are_kept_off_the_standard_streams():
    script = """if True:
        import os
        from grammar_ls.process_setup import take_standard_streams
        reader, writer = take_standard_streams()
        os.write(1, b"stray" + os.read(0, 100))
        writer.write(reader.read())
        writer.flush()
    """
    done = subprocess.run([sys.executable, "-c", script], input=b"message", capture_output=True)
    assert (done.stdout, done.stderr) == (b"message", b"stray")


def test_the_sort_keys_of_a_long_completion_list_keep_its_order(connect, project):
    values = ", ".join(f"v{number}" for number in range(1200))
    text = f'LABEL l = STRING DECORATION d : SET (c : SCALAR ({values}))\nLEXICON "a" : (c('
    client = connect()
    document = client.open((project.folder / "g.scsl").as_uri(), text)
    params = {"textDocument": document, "position": {"line": 1, "character": 99}}
    items = client.request("textDocument/completion", params)["result"]["items"]
    keys = [item["sortText"] for item in items]
    assert len(keys) > 1000
    assert keys == sorted(keys)


def test_a_completion_keeps_the_markup_in_a_name(connect, project):
    project.write("a&b.txt", "a")
    client = connect()
    cases = [
        ("<![CDATA[a$0]]>", "<![CDATA[a&b.txt]]>"),
        ("<![CDATA[a$0]]>x", "<![CDATA[a&b.txt]]>"),
        ("a$0<!-- Keep. -->x", "a&amp;b.txt<!-- Keep. -->"),
    ]
    for number, (old, new) in enumerate(cases):
        marked = single_pattern(include(old)).replace("\n", "")
        text = strip_markers(marked)
        document = client.open((project.folder / f"{number}.xml").as_uri(), text)
        params = {"textDocument": document, "position": {"line": 0, "character": marked.find("$0")}}
        items = client.request("textDocument/completion", params)["result"]["items"]
        (edit,) = (item["textEdit"] for item in items if item["label"] == "a&b.txt")
        start, end = (edit["range"][key]["character"] for key in ("start", "end"))
        assert text[:start] + edit["newText"] + text[end:] == marked.replace(old, new)


def test_a_setting_that_is_deleted_stops_having_an_effect():
    session = Session()
    apply_settings(session, {"checkOn": "save"}, "initialize")
    apply_settings(session, {"grammarLs": {"checkOn": "type", "allowedStores": ["/a"]}}, "pull")
    assert (session.checks_on_type, session.allowed_stores) == (True, ("/a",))
    apply_settings(session, {"grammarLs": None}, "pull")
    assert (session.checks_on_type, session.allowed_stores) == (False, ())
