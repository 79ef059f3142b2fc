/** A live picture beside a grammar. A gesture in it edits the text, and the picture follows. */

import * as vscode from "vscode";
import { Panel } from "./panel";
import type { FromPicture, ToPicture, View } from "./protocol";
import { Repeater } from "./repeater";
import type { Server } from "./server";
import { messageOf } from "./wording";

export class Picture {
  private readonly panel: Panel<ToPicture, FromPicture>;
  private readonly draws = new Repeater(() => this.draw());
  private view: View | undefined;
  private edited: vscode.Uri;

  static show(extension: vscode.Uri, server: Server, grammar: vscode.Uri): void {
    if (!Panel.reveal("picture", grammar)) new Picture(extension, server, grammar);
  }

  private constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
    private readonly grammar: vscode.Uri,
  ) {
    this.edited = grammar;
    const refuse = (failure: unknown) =>
      this.panel.send({ kind: "refused", message: messageOf(failure) });
    this.panel = new Panel(extension, "picture", grammar, (message) =>
      this.receive(message).catch(refuse),
    );
    const listeners = vscode.Disposable.from(
      this.draws,
      server.onDidChange(this.draws.request),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === "file") this.draws.request();
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        // A click on a shape moves the cursor too, and must keep that very shape selected.
        const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
        if (kind === Keyboard || kind === Mouse) this.followCursor(textEditor).catch(refuse);
      }),
    );
    this.panel.onDidClose(() => void listeners.dispose());
  }

  private async receive(message: FromPicture): Promise<void> {
    switch (message.kind) {
      case "view":
        this.view = message.view;
        this.draws.request();
        break;
      case "clicked":
        await this.panel.showFile(vscode.Uri.file(message.path), message.range, true);
        break;
      case "followed":
        await this.panel.showFile(vscode.Uri.file(message.path), undefined, true);
        Picture.show(this.extension, this.server, vscode.Uri.file(message.path));
        break;
      case "gesture":
        this.edited = message.path ? vscode.Uri.file(message.path) : this.grammar;
        await this.server.edit(this.edited, message.gesture);
        break;
      case "undo":
        await this.panel.showFile(this.edited);
        await vscode.commands.executeCommand("undo");
    }
  }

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
    const given = { ...this.view, sentence: this.view.sentence.trim() || undefined, live: true };
    await this.server.execute("draw", this.grammar, given).then(
      (drawing) => this.panel.send({ kind: "drawing", ...drawing }),
      (failure: unknown) => this.panel.send({ kind: "stale", message: messageOf(failure) }),
    );
  }
}
