import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import * as vscode from "vscode";
import type { Position } from "./protocol";

type Page = "playground" | "concordance" | "picture";

/** A webview beside the editor. Its page is fixed: all that comes from a file arrives as data. */
export class Panel<Sent, Received> {
  private static readonly open = new Map<string, vscode.WebviewPanel>();

  private readonly panel: vscode.WebviewPanel;
  private isOpen = true;
  readonly onDidClose: vscode.Event<void>;

  /** Brings a file's panel to the front, if it has one. */
  static reveal(page: Page, subject: vscode.Uri): boolean {
    const known = Panel.open.get(`${page} ${subject.fsPath}`);
    known?.reveal();
    return known !== undefined;
  }

  constructor(
    extension: vscode.Uri,
    page: Page,
    subject: vscode.Uri,
    receive: (message: Received) => unknown,
    title = `${page.charAt(0).toUpperCase()}${page.slice(1)}: ${basename(subject.fsPath)}`,
  ) {
    const assets = vscode.Uri.joinPath(extension, "dist");
    this.panel = vscode.window.createWebviewPanel(
      `grammar-ls.${page}`,
      title,
      vscode.ViewColumn.Beside,
      {
        enableScripts: true,
        enableForms: false,
        enableFindWidget: true,
        retainContextWhenHidden: true,
        localResourceRoots: [assets],
      },
    );
    this.onDidClose = this.panel.onDidDispose;
    const key = `${page} ${subject.fsPath}`;
    Panel.open.set(key, this.panel);
    this.onDidClose(() => {
      this.isOpen = false;
      Panel.open.delete(key);
    });

    const { webview } = this.panel;
    const address = (name: string) =>
      webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
    const nonce = randomUUID();
    const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
    webview.onDidReceiveMessage(receive);
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <link rel="stylesheet" href="${address("style.css")}">
        </head>
        <body><script nonce="${nonce}" src="${address(`${page}.js`)}"></script></body>
      </html>`;
  }

  /** Shows a file next to this panel, and not over it. */
  async showFile(
    uri: vscode.Uri,
    range?: { start: Position; end: Position },
    preserveFocus = false,
  ): Promise<void> {
    const { One, Two } = vscode.ViewColumn;
    const known = vscode.window.visibleTextEditors.find(
      (each) => each.document.uri.fsPath === uri.fsPath,
    );
    await vscode.window.showTextDocument(uri, {
      viewColumn: known?.viewColumn ?? (this.panel.viewColumn === One ? Two : One),
      selection:
        range &&
        new vscode.Range(
          range.start.line,
          range.start.character,
          range.end.line,
          range.end.character,
        ),
      preserveFocus,
    });
  }

  send(message: Sent): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }
}
