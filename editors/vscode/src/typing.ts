/** Closes an XML or SGML element when the `>` of its start tag is typed. */

import * as vscode from "vscode";
import { needsServer } from "./documents";
import type { ServerManager } from "./server";

const MARKUP_LANGUAGES = ["xml", "sgml"];

/**
 * Inserts the end tag after the cursor, if this change is the typing of a start tag's `>`.
 *
 * VS Code's own formatting on typing is off by default, and would move the cursor past the end tag.
 */
export async function closeTag(
  server: ServerManager,
  { document, contentChanges, reason }: vscode.TextDocumentChangeEvent,
): Promise<void> {
  const [change] = contentChanges;
  const isTyped = change?.text === ">" && contentChanges.length === 1 && reason === undefined;
  if (!isTyped || !MARKUP_LANGUAGES.includes(document.languageId)) return;
  const settings = vscode.workspace.getConfiguration("grammarLs", document);
  if (!needsServer(document) || !settings.get("autoClosingTags")) return;

  const { version } = document;
  const position = change.range.start.translate(0, 1);
  const endTag = await server.closingText(document, position).catch(() => undefined);
  const editor = vscode.window.activeTextEditor;
  const isUnchanged = editor?.document === document && document.version === version;
  if (!endTag || !isUnchanged || !editor.selection.active.isEqual(position)) return;
  await editor.insertSnippet(new vscode.SnippetString("$0").appendText(endTag), position);
  // The `>` opened a list of child elements, from which Enter would now take one.
  await vscode.commands.executeCommand("hideSuggestWidget");
}
