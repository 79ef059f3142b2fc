"""The editor's own settings for the server, which the client sends or the server asks for.

They are the user's, unlike `grammar-ls.toml`, which comes with a folder and may be anybody's.
"""

from collections import ChainMap
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session

SECTION = "grammarLs"
_NAMES = frozenset({"checkOn", "allowedStores"})


def apply_settings(session: Session, settings: object, method: str) -> None:
    """Apply the client's settings, which may be at the top level or in a section `grammarLs`.

    They replace those that came with the same method before, so that a setting which the user has
    deleted stops having an effect. Among different methods, the latest to give a setting wins.
    """
    if not isinstance(settings, dict) or settings.keys().isdisjoint({SECTION, *_NAMES}):
        return
    section = settings.get(SECTION, settings)
    session.settings_by_method.pop(method, None)
    session.settings_by_method[method] = _validate(session, section)
    merged = ChainMap(*reversed(session.settings_by_method.values()))
    session.checks_on_type = merged.get("checkOn") != "save"
    session.allowed_stores = tuple(merged.get("allowedStores", ()))


def _validate(session: Session, section: object) -> dict[str, Any]:
    """Return the valid settings of a section, and warn of each invalid one."""
    given = section if isinstance(section, dict) else {}
    valid: dict[str, Any] = {}

    check_on = given.get("checkOn")
    if check_on in ("type", "save"):
        valid["checkOn"] = check_on
    elif check_on is not None:
        message = f"the setting checkOn must be 'type' or 'save', not {check_on!r}"
        session.show_message(types.MessageType.Warning, message)

    stores = given.get("allowedStores")
    if isinstance(stores, list) and all(isinstance(store, str) for store in stores):
        valid["allowedStores"] = stores
    elif stores is not None:
        message = "the setting allowedStores must be a list of paths and URLs"
        session.show_message(types.MessageType.Warning, message)
    return valid


async def pull_settings(session: Session, diagnostics: DiagnosticsManager) -> None:
    """Ask for the settings with `workspace/configuration`, if the client offers it."""
    if not session.client_capability("workspace.configuration"):
        return
    params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
    try:
        sections = await session.workspace_configuration_async(params)
    except JsonRpcException:
        return  # The settings that the client has sent stay in force.
    if sections:
        apply_settings(session, {SECTION: sections[0]}, types.WORKSPACE_CONFIGURATION)
        diagnostics.on_workspace_change()
