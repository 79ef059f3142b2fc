/** The extension's side of the playground panel. Its page is `webview/playground.ts`. */

import * as vscode from "vscode";
import { DebouncedTask } from "./debounce";
import { errorMessage, isMatch } from "./format";
import { WebviewHost } from "./panel";
import type {
  Explanation,
  FromPlayground,
  Match,
  PlaygroundInput,
  RunResult,
  ToPlayground,
} from "./protocol";
import type { ServerManager } from "./server";

const INITIAL_SENTENCE_COUNT = 3;
const MAX_EXPLAINED_INPUTS = 10;

/**
 * A panel with a text box for sentences. It runs the grammar on them again whenever the sentences
 * or the grammar change, and keeps the text in the workspace's state.
 */
export class PlaygroundPanel {
  private readonly panel: WebviewHost<ToPlayground, FromPlayground>;
  private readonly runTask = new DebouncedTask(() => this.reportErrors(this.run()));
  private draft: PlaygroundInput | undefined;

  /** Opens the grammar's playground, or reveals it if it is already open. */
  static show(context: vscode.ExtensionContext, server: ServerManager, grammar: vscode.Uri): void {
    if (!WebviewHost.reveal("playground", grammar)) new PlaygroundPanel(context, server, grammar);
  }

  private constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: ServerManager,
    private readonly grammar: vscode.Uri,
  ) {
    this.panel = new WebviewHost(context.extensionUri, "playground", grammar, (message) =>
      this.reportErrors(this.handleMessage(message)),
    );
    const listeners = vscode.Disposable.from(
      this.runTask,
      server.onDidChange(this.runTask.schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === "file") this.runTask.schedule();
      }),
    );
    this.panel.onDidClose(() => void listeners.dispose());
  }

  private async handleMessage(message: FromPlayground): Promise<void> {
    const state = this.context.workspaceState;
    const key = `playground:${this.grammar.fsPath}`;
    switch (message.kind) {
      case "ready":
        this.draft = state.get<PlaygroundInput>(key) ?? {
          text: await this.initialText(),
          byLine: true,
        };
        this.panel.send({ kind: "draft", draft: this.draft });
        this.runTask.schedule();
        break;
      case "inputChanged":
        this.draft = message.draft;
        this.runTask.schedule();
        await state.update(key, this.draft);
        break;
      case "clicked":
        await this.sendPrefixMatches(message.input, message.match);
        break;
      case "openReason":
        // Unlike `showTextDocument`, this command opens a graph in the graph editor.
        await vscode.commands.executeCommand("vscode.open", vscode.Uri.file(message.path), {
          viewColumn: this.panel.otherColumn,
          selection: new vscode.Range(message.line - 1, 0, message.line - 1, 0),
        });
    }
  }

  /**
   * Returns the grammar's first few grammatical test sentences, as the text box's first content.
   */
  private async initialText(): Promise<string> {
    const summary = await this.server
      .execute("test", this.grammar, { live: true })
      .catch(() => null);
    const grammatical = (summary?.sentences ?? []).filter((test) => !test.starred);
    return grammatical
      .slice(0, INITIAL_SENTENCE_COUNT)
      .map((test) => test.sentence)
      .join("\n");
  }

  private async run(): Promise<void> {
    if (!this.draft) return;
    const { text, byLine } = this.draft;
    const sentences = (byLine ? text.split("\n") : [text]).filter((sentence) => sentence.trim());
    const runResults = sentences.length
      ? await this.server.execute("run", this.grammar, { sentences, live: true })
      : [];
    this.panel.send({ kind: "results", runResults });
    await this.explainRejections(runResults);
  }

  /** Sends the page the reasons for the first few rejections, until a newer run is waiting. */
  private async explainRejections(runResults: RunResult[]): Promise<void> {
    const rejected = runResults.filter(({ accepted, results }) => !accepted && !results.length);
    for (const { input } of rejected.slice(0, MAX_EXPLAINED_INPUTS)) {
      if (this.runTask.isOutdated) return;
      const explanation = await this.server
        .execute("explain", this.grammar, { sentence: input, live: true })
        .catch(failedExplanation);
      this.panel.send({ kind: "explanation", input, explanation });
    }
  }

  /**
   * Sends the page all matches that start where the clicked one does and are no longer than it.
   * This runs the whole input, not just the match, because patterns may test the context.
   */
  private async sendPrefixMatches(input: string, clicked: Match): Promise<void> {
    const args = { sentences: [input], options: { match: "all" }, live: true };
    for (const { results, truncated } of await this.server.execute("run", this.grammar, args)) {
      const matches = results
        .filter(isMatch)
        .filter((match) => match.start === clicked.start && match.end <= clicked.end);
      this.panel.send({ kind: "prefixes", input, clicked, matches, truncated });
    }
  }

  /** Awaits a promise, and shows its error in the page if it is rejected. */
  private async reportErrors(promise: Promise<void>): Promise<void> {
    await promise.catch((error: unknown) => {
      this.panel.send({ kind: "error", message: errorMessage(error) });
    });
  }
}

/** Returns an explanation that says why there is none. The run's own result still holds. */
function failedExplanation(error: unknown): Explanation {
  const reasons = [
    { message: `No reason was found: ${errorMessage(error)}`, path: null, line: null },
  ];
  return { accepted: false, stoppedAt: null, expected: [], reasons, truncated: false };
}
