import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

/** A webview beside the editor. Its page is fixed: all that comes from a file arrives as data. */
export class Panel<Sent, Received> {
  private readonly panel: vscode.WebviewPanel;
  private isOpen = true;
  readonly onDidClose: vscode.Event<void>;

  constructor(
    extension: vscode.Uri,
    page: "playground" | "concordance",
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

  get column(): vscode.ViewColumn | undefined {
    return this.panel.viewColumn;
  }

  send(message: Sent): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }

  reveal(): void {
    this.panel.reveal();
  }
}
