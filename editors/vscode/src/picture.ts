/** The extension's side of the picture panel. Its page is `webview/picture.ts`. */

import * as vscode from "vscode";
import { DebouncedTask } from "./debounce";
import { errorMessage } from "./format";
import type { GraphEditorProvider } from "./graph/provider";
import { WebviewHost } from "./panel";
import type { DrawOptions, FromPicture, ToPicture } from "./protocol";
import type { ServerManager } from "./server";

/**
 * A panel that shows a diagram of a grammar, and redraws it whenever the text changes. A gesture in
 * the picture, such as relabelling a node, is applied as an edit to the text. Graphs are only shown
 * here, as for a test file; `graph/` edits them.
 */
export class PicturePanel {
  private readonly panel: WebviewHost<ToPicture, FromPicture>;
  private readonly server: ServerManager;
  private readonly drawTask = new DebouncedTask(() => this.draw());
  private view: DrawOptions | undefined;
  /** The file that the last gesture edited, and that Undo therefore applies to. */
  private lastEdited: vscode.Uri;

  /** Opens the grammar's picture, or reveals it if it is already open. */
  static show(graphs: GraphEditorProvider, grammar: vscode.Uri): void {
    if (!WebviewHost.reveal("picture", grammar)) new PicturePanel(graphs, grammar);
  }

  private constructor(
    private readonly graphs: GraphEditorProvider,
    private readonly grammar: vscode.Uri,
  ) {
    const { extensionUri, server } = graphs;
    this.server = server;
    this.lastEdited = grammar;
    const reportError = (error: unknown) =>
      this.panel.send({ kind: "error", message: errorMessage(error) });
    this.panel = new WebviewHost(extensionUri, "picture", grammar, (message) =>
      this.handleMessage(message).catch(reportError),
    );
    const listeners = vscode.Disposable.from(
      this.drawTask,
      server.onDidChange(this.drawTask.schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === "file") this.drawTask.schedule();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        // A click on a shape also moves the cursor. Ignore that move, or another shape at the same
        // position could become selected.
        const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
        if (kind === Keyboard || kind === Mouse) this.followCursor(textEditor).catch(reportError);
      }),
    );
    this.panel.onDidClose(() => void listeners.dispose());
  }

  private async handleMessage(message: FromPicture): Promise<void> {
    switch (message.kind) {
      case "view":
        this.view = message.view;
        this.drawTask.schedule();
        break;
      case "clicked":
        await this.panel.showFile(vscode.Uri.file(message.path), message.range, true);
        break;
      case "openGraph":
        await this.graphs.open(vscode.Uri.file(message.path), this.panel.otherColumn);
        break;
      case "gesture":
        this.lastEdited = message.path ? vscode.Uri.file(message.path) : this.grammar;
        await this.server.applyGesture(this.lastEdited, message.gesture);
        break;
      case "undo":
        await this.panel.showFile(this.lastEdited);
        await vscode.commands.executeCommand("undo");
    }
  }

  /** Selects the shape at the cursor. In a test file, also traces the sentence at the cursor. */
  private async followCursor(editor: vscode.TextEditor): Promise<void> {
    const { line, character } = editor.selection.active;
    this.panel.send({
      kind: "cursor",
      path: editor.document.uri.fsPath,
      position: { line, character },
    });
    const sentence = await this.server.testSentenceAt(editor);
    if (sentence) this.panel.send({ kind: "sentence", sentence });
  }

  private async draw(): Promise<void> {
    if (!this.view) return;
    const args = { ...this.view, sentence: this.view.sentence.trim() || undefined, live: true };
    await this.server.execute("draw", this.grammar, args).then(
      (drawing) => this.panel.send({ kind: "drawing", ...drawing }),
      (error: unknown) => this.panel.send({ kind: "stale", message: errorMessage(error) }),
    );
  }
}
