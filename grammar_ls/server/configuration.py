"""The editor's own settings for the server, which the client sends or the server asks for.

They are the user's, unlike `grammar-ls.toml`, which comes with a folder and may be anybody's.
"""

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session

SECTION = "grammarLs"


def apply_settings(session: Session, settings: object) -> None:
    """Apply the client's settings, which may be at the top level or in a section `grammarLs`.

    A setting that is not mentioned keeps its value.
    """
    if isinstance(settings, dict):
        settings = settings.get(SECTION, settings)
    if not isinstance(settings, dict):
        return

    check_on = settings.get("checkOn")
    if check_on in ("type", "save"):
        session.checks_on_type = check_on == "type"
    elif check_on is not None:
        message = f"the setting checkOn must be 'type' or 'save', not {check_on!r}"
        session.show_message(types.MessageType.Warning, message)

    stores = settings.get("allowedStores")
    if isinstance(stores, list) and all(isinstance(store, str) for store in stores):
        session.allowed_stores = tuple(stores)
    elif stores is not None:
        message = "the setting allowedStores must be a list of paths and URLs"
        session.show_message(types.MessageType.Warning, message)


async def pull_settings(session: Session, diagnostics: DiagnosticsManager) -> None:
    """Ask for the settings with `workspace/configuration`, if the client offers it."""
    if not session.client_capability("workspace.configuration"):
        return
    params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
    try:
        sections = await session.workspace_configuration_async(params)
    except JsonRpcException:
        return  # The settings that the client has sent stay in force.
    if sections and sections[0]:
        apply_settings(session, sections[0])
        diagnostics.on_workspace_change()
