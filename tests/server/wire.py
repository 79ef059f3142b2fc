"""The base protocol, spoken by hand, since a well-behaved client cannot send every message."""

import json
import subprocess

from tests.support import COMMAND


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

    def receive(self, method=None):
        """The next message with a method; by default, the next response."""
        stream = self.process.stdout
        while True:
            length = int(stream.readline().split()[1])
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(length))
            if message.get("method") == method:
                return message

    def initialize(self, capabilities=None, **more):
        params = {"processId": None, "rootUri": None, "capabilities": capabilities or {}, **more}
        return self.ask("initialize", params)

    def open(self, uri, text, language=""):
        item = {"uri": uri, "languageId": language, "version": 0, "text": text}
        self.tell("textDocument/didOpen", {"textDocument": item})
        return {"uri": uri}

    def diagnostics(self, uri):
        while (params := self.receive("textDocument/publishDiagnostics")["params"])["uri"] != uri:
            pass
        return params["diagnostics"]

    def ask(self, method, params=None):
        self.tell(method, params, id=1)
        return self.receive()

    def error(self, method, params=None):
        return self.ask(method, params)["error"]["code"]
