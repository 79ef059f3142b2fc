import * as vscode from "vscode";
import { isRunnable } from "./documents";

/** The grammar that a command is about: the latest to be active, so that a corpus may be in front. */
export class GrammarChoice {
  private latest: vscode.TextDocument | undefined;
  private readonly listener = vscode.window.onDidChangeActiveTextEditor(() => this.follow());

  constructor() {
    this.follow();
  }

  current(): vscode.Uri {
    this.follow();
    if (!this.latest || this.latest.isClosed) {
      throw new Error("Open a saved grammar or a test file first.");
    }
    return this.latest.uri;
  }

  dispose(): void {
    this.listener.dispose();
  }

  private follow(): void {
    const document = vscode.window.activeTextEditor?.document;
    const isGrammar = document !== undefined && isRunnable(document);
    if (isGrammar) this.latest = document;
    void vscode.commands.executeCommand("setContext", "grammar-ls.isRunnable", isGrammar);
  }
}
