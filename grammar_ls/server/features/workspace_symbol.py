"""`workspace/symbol`: the definitions, in all files, whose names match a query."""

from itertools import islice

from lsprotocol import types

from grammar_ls.analysis.workspace_symbols import find_workspace_symbols
from grammar_ls.core.document import Document
from grammar_ls.core.features import DocumentSymbol
from grammar_ls.server.session import Session
from grammar_ls.server.translation import Translator
from grammar_ls.workspace.settings import SETTINGS_FILE_NAME

MAX_SYMBOLS = 500


def register(session: Session) -> None:
    @session.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(
        params: types.WorkspaceSymbolParams,
    ) -> list[types.SymbolInformation]:
        # The search belongs to no file, so it takes the settings of the first folder or buffer.
        start = next(iter((*session.files.roots, *session.files.buffers)), None)
        if start is None:
            return []
        files = session.files.snapshot(start / SETTINGS_FILE_NAME)

        def search() -> list[types.SymbolInformation]:
            matches = find_workspace_symbols(params.query, files)
            return [
                _to_symbol_information(session.translator, document, symbol)
                for document, symbol in islice(matches, MAX_SYMBOLS)
            ]

        return await session.run_in_thread(search)


def _to_symbol_information(
    translator: Translator, document: Document, symbol: DocumentSymbol
) -> types.SymbolInformation:
    uri, range_ = translator.to_uri(document.path), translator.to_range(document.text, symbol.span)
    return types.SymbolInformation(
        types.Location(uri, range_),
        symbol.name,
        translator.to_symbol_kind(symbol.semantic_type, "workspace.symbol"),
        container_name=document.path.name,
    )
