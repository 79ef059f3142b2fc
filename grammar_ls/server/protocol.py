"""Where pygls's own handling of messages is not what this server needs."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, EnumType
from typing import Any, TypeVar

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcParseError,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method

T = TypeVar("T")


@dataclass(frozen=True)
class Encoded:
    """A result that is ready to be sent."""

    json: str


def lenient_converter() -> Converter:
    """A value that a later protocol adds to an enumeration is kept as it came, and not refused."""

    def structure(value: object, enumeration: type[Enum]) -> object:
        try:
            return enumeration(value)
        except ValueError:
            return value

    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for each in vars(types).values():
        if isinstance(each, EnumType):
            converter.register_structure_hook(each, structure)
    return converter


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

    # pygls leaves a request unanswered if it is malformed, or comes at the wrong time.

    def receive(self, body: bytes) -> None:
        try:
            data = json.loads(body)
        except (ValueError, RecursionError) as failure:
            self._refuse(None, JsonRpcParseError(f"the message is not JSON: {failure}"))
            return
        if not _is_message(data, self.VERSION):
            known_id = data.get("id") if isinstance(data, dict) else None
            self._refuse(known_id, JsonRpcInvalidRequest("this is no message of JSON-RPC 2.0"))
            return

        try:
            self.handle_message(self._structured(data))
        except JsonRpcException as refusal:
            if "id" in data and "method" in data:
                self._refuse(data["id"], refusal)

    def _structured(self, data: dict[str, Any]) -> Any:
        method = data.get("method")
        if method is not None:
            self._check_moment(method)
        if method is not None and "id" in data:
            self._get_handler(method)
            if self.get_result_type(method) is None:
                raise JsonRpcMethodNotFound(f"{method} is a notification, and has no response")
        try:
            return self.structure_message(data)
        except JsonRpcException:
            raise JsonRpcInvalidParams(f"the parameters of {method} are malformed") from None

    def _check_moment(self, method: str) -> None:
        if method == types.EXIT:
            return
        if self._shutdown:
            raise JsonRpcInvalidRequest("the server has been shut down")
        if self._workspace is None and method != types.INITIALIZE:
            raise JsonRpcServerNotInitialized("the server has not been initialized")
        if self._workspace is not None and method == types.INITIALIZE:
            raise JsonRpcInvalidRequest("the server has already been initialized")

    def _refuse(self, message_id: object, refusal: JsonRpcException) -> None:
        error = {"code": refusal.code, "message": refusal.message}
        valid_id = message_id if isinstance(message_id, int | str) else None
        self._send_data({"jsonrpc": self.VERSION, "id": valid_id, "error": error})

    def decode(self, arguments: object, shape: type[T]) -> T:
        try:
            return self._converter.structure(arguments, shape)
        except Exception:  # What the converter raises depends on where it fails.
            raise JsonRpcInvalidParams("the arguments of the command are malformed") from None

    # pygls writes a result's JSON in the main loop, where a long one would hold up all the others.

    def encode(self, result: object) -> Encoded:
        return Encoded(json.dumps(result, default=self._serialize_message))

    def _send_response(
        self, msg_id: int | str, result: Any = None, error: types.ResponseError | None = None
    ) -> None:
        if isinstance(result, Encoded) and self.writer:
            body = f'{{"jsonrpc": "2.0", "id": {json.dumps(msg_id)}, "result": {result.json}}}'
            self.writer.write(body.encode())
        else:
            super()._send_response(msg_id, result, error)

    def _feature(self, method: str) -> Callable[[Any], Any]:
        handler: Callable[[Any], Any] = self.fm.features[method]
        return handler


def _is_message(data: object, version: str) -> bool:
    if not isinstance(data, dict) or data.get("jsonrpc") != version:
        return False
    if "method" not in data:
        return "result" in data or "error" in data
    return isinstance(data["method"], str) and isinstance(data.get("id", 0), int | str)
