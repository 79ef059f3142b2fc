import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Position } from "./protocol";

/** A webview beside the editor. Its page is fixed: all that comes from a file arrives as data. */
export class Panel<Sent, Received> {
  private readonly panel: vscode.WebviewPanel;
  private isOpen = true;
  readonly onDidClose: vscode.Event<void>;

  constructor(
    extension: vscode.Uri,
    page: "playground" | "concordance" | "picture",
    title: string,
    receive: (message: Received) => unknown,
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
    this.onDidClose(() => (this.isOpen = false));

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

  reveal(): void {
    this.panel.reveal();
  }
}
