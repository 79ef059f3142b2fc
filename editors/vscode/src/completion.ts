/** Adapts the server's completions to fast typing and to snippets. */

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

/** Asks the server for completions, on behalf of the language client. */
export const provideCompletions: Middleware["provideCompletionItem"] = async (
  document,
  position,
  context,
  token,
  next,
) => {
  const list = await next(document, position, context, token);
  const items = Array.isArray(list) ? list : (list?.items ?? []);

  // If typing went on, the server may have seen the later letters and included them in its ranges.
  // VS Code adds them again, so accepting an item would delete as many characters after the cursor.
  const editor = vscode.window.activeTextEditor;
  if (editor?.document === document && editor.selection.active.isAfter(position)) {
    for (const item of items) {
      if (item.range instanceof vscode.Range) item.range = item.range.with({ end: position });
    }
  }

  // In a snippet, the key binding of Tab in package.json skips suggestions that are not the server's.
  await vscode.commands.executeCommand("setContext", "grammar-ls.hasCompletions", items.length > 0);
  return list;
};
