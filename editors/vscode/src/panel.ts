/** The webview panel that the playground, the concordance and the picture are built on. */

import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import * as vscode from "vscode";
import type { Range } from "./protocol";

/** The name of a webview's script in `dist`. */
type Page = "playground" | "concordance" | "picture" | "graph";

/**
 * Makes a webview show one of the extension's pages. The HTML is constant: all text from files
 * reaches the page in messages, so it cannot inject markup.
 */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, page: Page): void {
  const assets = vscode.Uri.joinPath(extensionUri, "dist");
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
  const assetUri = (name: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  webview.html = `<!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${policy}">
        <link rel="stylesheet" href="${assetUri(page === "graph" ? "graph.css" : "style.css")}">
      </head>
      <body><script nonce="${nonce}" src="${assetUri(`${page}.js`)}"></script></body>
    </html>`;
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** An open panel, and the grammar that it is about. */
interface OpenPanel {
  page: Page;
  grammar: vscode.Uri;
  panel: vscode.WebviewPanel;
}

/**
 * Hosts a webview about one grammar, and exchanges typed messages with it. All such panels share one
 * group beside the editor, and a grammar has at most one of each kind.
 */
export class WebviewHost<Outgoing, Incoming> {
  private static readonly openPanels = new Set<OpenPanel>();

  private readonly panel: vscode.WebviewPanel;
  private isOpen = true;
  readonly onDidClose: vscode.Event<void>;
  readonly onDidChangeViewState: vscode.Event<unknown>;

  /** Brings a grammar's panel to the front, and returns whether the grammar has one. */
  static reveal(page: Page, grammar: vscode.Uri): boolean {
    const panel = WebviewHost.find(page, grammar);
    panel?.reveal();
    return panel !== undefined;
  }

  /** Returns the grammar of the panel that has the focus, if one has. */
  static focusedGrammar(): vscode.Uri | undefined {
    return [...WebviewHost.openPanels].find(({ panel }) => panel.active)?.grammar;
  }

  /** Returns the group that holds the panels, or else the one beside the active editor. */
  static sideColumn(): vscode.ViewColumn {
    const columns = [...WebviewHost.openPanels].flatMap(({ panel }) => panel.viewColumn ?? []);
    if (columns[0]) return columns[0];
    const { all, activeTabGroup } = vscode.window.tabGroups;
    const other = all.findLast((group) => group !== activeTabGroup);
    return other?.viewColumn ?? vscode.ViewColumn.Beside;
  }

  private static find(page: Page, grammar: vscode.Uri): vscode.WebviewPanel | undefined {
    return [...WebviewHost.openPanels].find(
      (open) => open.page === page && open.grammar.fsPath === grammar.fsPath,
    )?.panel;
  }

  /** Opens a panel, in place of any that the grammar has of this kind. */
  constructor(
    extensionUri: vscode.Uri,
    page: Page,
    grammar: vscode.Uri,
    onMessage: (message: Incoming) => unknown,
    title = `${page.charAt(0).toUpperCase()}${page.slice(1)}: ${basename(grammar.fsPath)}`,
  ) {
    const replaced = WebviewHost.find(page, grammar);
    this.panel = vscode.window.createWebviewPanel(
      `grammar-ls.${page}`,
      title,
      WebviewHost.sideColumn(),
      { enableFindWidget: true, retainContextWhenHidden: true },
    );
    replaced?.dispose();
    this.onDidClose = this.panel.onDidDispose;
    this.onDidChangeViewState = this.panel.onDidChangeViewState;
    const entry = { page, grammar, panel: this.panel };
    WebviewHost.openPanels.add(entry);
    this.onDidClose(() => {
      this.isOpen = false;
      WebviewHost.openPanels.delete(entry);
    });
    this.panel.webview.onDidReceiveMessage(onMessage);
    loadPage(this.panel.webview, extensionUri, page);
  }

  get isVisible(): boolean {
    return this.isOpen && this.panel.visible;
  }

  /** A column in which an editor does not hide this panel. */
  get otherColumn(): vscode.ViewColumn {
    const { One, Two } = vscode.ViewColumn;
    return this.panel.viewColumn === One ? Two : One;
  }

  /** Opens a file's text without hiding this panel, and optionally selects a range. */
  async showFile(uri: vscode.Uri, range?: Range, preserveFocus = false): Promise<void> {
    const visibleEditor = vscode.window.visibleTextEditors.find(
      (editor) => editor.document.uri.fsPath === uri.fsPath,
    );
    await vscode.window.showTextDocument(uri, {
      viewColumn: visibleEditor?.viewColumn ?? this.otherColumn,
      selection: range && toRange(range),
      preserveFocus,
    });
  }

  /** Posts a message to the webview, unless the panel has been closed. */
  send(message: Outgoing): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }
}
