"""Where pygls's own handling of messages is not what this server needs."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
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
        """So must a request that comes after the shutdown."""
        if self._shutdown and isinstance(message, RPCRequest):
            failure = JsonRpcInvalidRequest("the server has been shut down")
            self._send_response(message.id, error=failure.to_response_error())
        else:
            super().handle_message(message)

    def _feature(self, method: str) -> Callable[[Any], Any]:
        handler: Callable[[Any], Any] = self.fm.features[method]
        return handler
