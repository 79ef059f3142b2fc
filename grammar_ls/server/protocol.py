"""Where pygls's own handling of messages is not what this server needs."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.protocol.json_rpc import RPCMessage, RPCRequest


class Protocol(LanguageServerProtocol):
    # pygls keeps its own copy of each text, which costs time in proportion to the file on every
    # edit, splits lines where the protocol does not, and leaves a future behind each time.

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> Any:
        self._feature(types.TEXT_DOCUMENT_DID_OPEN)(params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Any:
        self._feature(types.TEXT_DOCUMENT_DID_CHANGE)(params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: Any) -> Any:
        self._feature(types.TEXT_DOCUMENT_DID_CLOSE)(params)

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: Any) -> Any:  # type: ignore[override]
        """As one task, so that a cancellation reaches the command, with its progress token."""
        if params.command not in self.fm.commands:
            raise JsonRpcInvalidParams(f"there is no command '{params.command}'")
        return await self.fm.commands[params.command](params)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """A request with malformed parameters must still be answered."""
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                failure = JsonRpcInvalidParams(f"the parameters of {data['method']} are malformed")
                self._send_response(data["id"], error=failure.to_response_error())
            raise

    def handle_message(self, message: RPCMessage) -> None:
        """So must a request that comes at the wrong time. Such a notification is dropped."""
        failure = self._untimely(getattr(message, "method", None))
        if failure is None:
            super().handle_message(message)
        elif isinstance(message, RPCRequest):
            self._send_response(message.id, error=failure.to_response_error())

    def refuse_unreadable(self, cause: str) -> None:
        """Answer a message that is not JSON, and so has no id."""
        error = {"code": JsonRpcParseError.CODE, "message": f"the message is not JSON: {cause}"}
        self._send_data({"jsonrpc": self.VERSION, "id": None, "error": error})

    def _untimely(self, method: str | None) -> JsonRpcException | None:
        if method in (None, types.EXIT):
            return None
        if self._shutdown:
            return JsonRpcInvalidRequest("the server has been shut down")
        if self._workspace is None and method != types.INITIALIZE:
            return JsonRpcServerNotInitialized("the server has not been initialized")
        if self._workspace is not None and method == types.INITIALIZE:
            return JsonRpcInvalidRequest("the server has already been initialized")
        return None

    def _feature(self, method: str) -> Callable[[Any], Any]:
        handler: Callable[[Any], Any] = self.fm.features[method]
        return handler
