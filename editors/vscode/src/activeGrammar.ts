/** Tracks the active grammar, which is the one that commands apply to. */

import * as vscode from "vscode";
import { isGraph, isRunnable } from "./documents";
import { WebviewHost } from "./panel";

/**
 * Follows the focus across text editors, graph editors and panels. While it is on something that
 * belongs to no grammar, such as a corpus, commands apply to the grammar that had it last.
 */
export class ActiveGrammarTracker {
  private lastActive: vscode.Uri | undefined;
  private readonly listeners = vscode.Disposable.from(
    vscode.window.tabGroups.onDidChangeTabs(() => this.update()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => this.update()),
    // A tab appears before its document is open.
    vscode.workspace.onDidOpenTextDocument(() => this.update()),
  );

  constructor() {
    this.update();
  }

  /** Returns the URI of the active grammar, and throws if there is none. */
  current(): vscode.Uri {
    this.update();
    const grammar = WebviewHost.focusedGrammar() ?? findDocument(this.lastActive)?.uri;
    if (!grammar) throw new Error("Open a saved grammar or a test file first.");
    return grammar;
  }

  dispose(): void {
    this.listeners.dispose();
  }

  /** Records the active document, and sets the context keys that show the title bar's buttons. */
  private update(): void {
    const document = findDocument(activeFile());
    const isGrammar = document !== undefined && isRunnable(document);
    if (isGrammar) this.lastActive = document.uri;
    const { executeCommand } = vscode.commands;
    void executeCommand("setContext", "grammar-ls.isRunnable", isGrammar);
    void executeCommand("setContext", "grammar-ls.isGraph", isGrammar && isGraph(document));
  }
}

/** Returns the file in the active tab, whether that shows it as text, as a picture or in a diff. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (input instanceof vscode.TabInputTextDiff) return input.modified;
  const hasFile = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom;
  return hasFile ? input.uri : undefined;
}

function findDocument(uri: vscode.Uri | undefined): vscode.TextDocument | undefined {
  const name = uri?.toString();
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === name);
}
