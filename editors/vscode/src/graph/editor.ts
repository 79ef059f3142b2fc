/** The extension's side of one graph editor. Its page is `webview/graph/main.ts`. */

import { basename } from "node:path";
import * as vscode from "vscode";
import type { CodeAction } from "vscode-languageclient/node";
import { DebouncedTask } from "../debounce";
import { errorMessage } from "../format";
import { loadPage, toRange } from "../panel";
import type { ServerManager } from "../server";
import { applyServerEdit } from "../serverEdits";
import { findProblems, GraphTrace } from "./annotations";
import type { BoxIndex } from "./boxIndex";
import type { CorpusTracer } from "./corpusTrace";
import { GraphFile } from "./graphFile";
import type {
  BoxKey,
  Completion,
  FromGraph,
  MatchSpan,
  Queries,
  Request,
  ToGraph,
} from "./protocol";
import type { TaskQueue } from "./taskQueue";

/** What all graph editors share. */
export interface EditorServices {
  extensionUri: vscode.Uri;
  server: ServerManager;
  corpusTracer: CorpusTracer;
  /** There is one for all editors, so that a paste in one graph follows the copy in another. */
  queue: TaskQueue;
  /** Opens a graph in a group. `caller` is the graph to which it leads back. */
  open(uri: vscode.Uri, column: vscode.ViewColumn | undefined, caller?: vscode.Uri): Promise<void>;
}

type QueryHandlers = {
  [Name in keyof Queries]: (
    args: Parameters<Queries[Name]>[0],
  ) => Promise<ReturnType<Queries[Name]>>;
};

/**
 * Keeps a webview and a graph's text in step. Everything that reads or changes the text goes through
 * one queue, so each gesture, undo and save sees the effect of all that the user did before it.
 */
export class GraphEditor {
  private readonly server: ServerManager;
  private readonly file: GraphFile;
  private readonly queue: TaskQueue;
  /** The boxes that the webview shows, or `undefined` while it shows an error. */
  private shown: BoxIndex | undefined;
  private isOpen = true;
  private caller: vscode.Uri | undefined;
  private sentence = "";
  private readonly traceTask = new DebouncedTask(() => this.traceSentence());
  private corpusTrace: GraphTrace | undefined;
  private tracedGrammar: vscode.Uri | undefined;
  private litMatch: MatchSpan | undefined;
  private offeredFixes: CodeAction[] = [];

  constructor(
    private readonly services: EditorServices,
    document: vscode.TextDocument,
    readonly panel: vscode.WebviewPanel,
  ) {
    this.server = services.server;
    this.queue = services.queue;
    this.file = new GraphFile(this.server, document);
    const isThisFile = (uri: vscode.Uri) => uri.toString() === this.uri.toString();
    const listeners = vscode.Disposable.from(
      this.traceTask,
      panel.webview.onDidReceiveMessage((message: FromGraph) => this.handleMessage(message)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isThisFile(document.uri)) this.queue.add(() => this.redraw());
      }),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some(isThisFile)) this.queue.add(() => this.sendProblems());
      }),
      this.server.onDidChange(() => {
        if (!this.shown) this.queue.add(() => this.redraw());
        if (this.sentence) this.traceTask.schedule();
      }),
      services.corpusTracer.onDidChange(() => this.queue.add(() => this.sendCorpusTrace())),
      panel.onDidChangeViewState(() => {
        if (panel.visible) services.corpusTracer.request();
      }),
      vscode.window.onDidChangeTextEditorSelection((event) => void this.followCursor(event)),
    );
    panel.onDidDispose(() => {
      this.isOpen = false;
      listeners.dispose();
    });
    loadPage(panel.webview, services.extensionUri, "graph");
  }

  get uri(): vscode.Uri {
    return this.file.uri;
  }

  /** Offers a way back to the graph from which this one was opened. */
  setCaller(caller: vscode.Uri | undefined): void {
    this.caller = caller;
    this.send({ kind: "caller", name: caller && basename(caller.fsPath) });
  }

  private send(message: ToGraph): void {
    if (this.isOpen) void this.panel.webview.postMessage(message);
  }

  private handleMessage(message: FromGraph): void {
    switch (message.kind) {
      case "ready":
        this.setCaller(this.caller);
        this.queue.add(async () => {
          this.shown = this.file.index = this.corpusTrace = undefined;
          await this.redraw();
        });
        break;
      case "request":
        this.queue.add(() => this.complete(message.serial, message.request));
        break;
      case "query":
        void this.queries[message.name](message.args as never)
          .catch(() => undefined)
          .then((answer) => this.send({ kind: "answer", serial: message.serial, answer }));
        break;
      case "sentence":
        this.sentence = message.sentence.trim();
        this.traceTask.schedule();
    }
  }

  // Requests

  private async complete(serial: number, request: Request): Promise<void> {
    const completion: Completion = { serial, added: [] };
    try {
      if (request.kind === "gesture") completion.added = await this.file.perform(request.gesture);
      else await this.carryOut(request);
    } catch (error) {
      completion.error = errorMessage(error);
    }
    await this.redraw(completion);
  }

  private async carryOut(request: Exclude<Request, { kind: "gesture" }>): Promise<void> {
    const { executeCommand } = vscode.commands;
    switch (request.kind) {
      case "copy":
        await this.file.copy(request.id, request.positions);
        if (request.cut.length) await this.file.perform({ action: "delete", id: request.cut });
        break;
      case "undo":
      case "redo":
        // These commands act on the active editor, which may have changed while this one waited.
        if (!this.panel.active) await this.services.open(this.uri, this.panel.viewColumn);
        await executeCommand(request.kind);
        break;
      case "save":
        await this.file.save();
        break;
      case "test":
      case "concordance":
        // These may take long or ask a question, and must not hold up the queue.
        void executeCommand(`grammar-ls.${request.kind}`, this.uri);
        break;
      case "openText":
        await this.openText(request.box);
        break;
      case "openSubgraph":
        await this.openSubgraph(vscode.Uri.file(request.path));
        break;
      case "back":
        if (this.caller) await this.services.open(this.caller, this.panel.viewColumn);
        break;
      case "applyFix":
        await this.applyFix(request.index);
        break;
      case "addTest":
        await applyServerEdit(
          await this.server.execute("addTest", this.uri, request.test),
          this.uri,
        );
        void executeCommand("grammar-ls.test", this.uri);
    }
  }

  private async openText(box: BoxKey | undefined): Promise<void> {
    const range = box && this.file.isCurrent ? this.file.index?.rangeOf(box) : undefined;
    const firstError = vscode.languages
      .getDiagnostics(this.uri)
      .find(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
    await vscode.window.showTextDocument(this.uri, {
      viewColumn: this.panel.viewColumn,
      preview: false,
      selection: range ? toRange(range) : this.shown ? undefined : firstError?.range,
    });
  }

  private async openSubgraph(uri: vscode.Uri): Promise<void> {
    await vscode.workspace.fs.stat(uri).then(undefined, () => {
      throw new Error(`${basename(uri.fsPath)} does not exist. A quick fix can create it.`);
    });
    await this.services.open(uri, this.panel.viewColumn, this.uri);
  }

  private async applyFix(index: number): Promise<void> {
    const edit = this.offeredFixes[index]?.edit;
    const [created] = edit ? await applyServerEdit(edit, this.uri) : [];
    if (created) await this.openSubgraph(created);
  }

  // Queries

  private readonly queries: QueryHandlers = {
    contentHelp: (args) => this.server.execute("contentHelp", this.uri, args),
    describe: async ({ box }) => {
      const range = this.file.index?.rangeOf(box);
      return range ? this.server.describeRule(this.uri, range) : "";
    },
    fixes: async ({ box }) => {
      await this.queue.settled();
      const index = this.file.index;
      const onFile = vscode.languages
        .getDiagnostics(this.uri)
        .find(({ range }) => !index?.boxAt(range.start));
      const range = box ? index?.rangeOf(box) : onFile?.range;
      this.offeredFixes = range ? await this.server.quickFixes(this.uri, range) : [];
      return this.offeredFixes.map(({ title }) => title);
    },
  };

  // What the webview shows

  /** Sends the boxes if they have changed, together with the end of the request that did it. */
  private async redraw(completion?: Completion): Promise<void> {
    if (!this.isOpen) return;
    const previous = this.shown;
    try {
      this.shown = await this.file.read();
    } catch (error) {
      this.shown = undefined;
      this.send({ kind: "broken", message: errorMessage(error) });
    }
    const scene = this.shown === previous ? undefined : this.shown?.toScene(previous);
    if (scene ?? completion) this.send({ kind: "update", scene, completion });
    if (scene && this.sentence) this.traceTask.schedule();
    if (scene && !previous) {
      this.sendProblems();
      this.sendCorpusTrace();
    }
  }

  private sendProblems(): void {
    if (!this.shown || !this.file.isCurrent) return;
    this.send({ kind: "problems", problems: findProblems(this.uri, this.shown) });
  }

  private async traceSentence(): Promise<void> {
    const { sentence, shown } = this;
    let path;
    if (sentence && shown) {
      try {
        const trace = await this.server.execute("trace", this.uri, { sentence, live: true });
        path = new GraphTrace(trace, this.uri, shown).sentencePath();
      } catch (error) {
        path = { walks: [], summary: errorMessage(error) };
      }
    }
    // After an edit the positions may be wrong, and another trace has been scheduled.
    const isCurrent = shown === this.shown && (!shown || this.file.isCurrent);
    if (isCurrent) this.send({ kind: "path", source: "sentence", path });
  }

  private sendCorpusTrace(): void {
    const { corpusTracer } = this.services;
    if (this.panel.visible) corpusTracer.request();
    const corpus = corpusTracer.current;
    // While the same grammar is traced again, the old counts stay.
    const isRerun = corpus?.grammar.fsPath === this.tracedGrammar?.fsPath;
    if (corpus && !corpus.trace && isRerun) return;
    this.tracedGrammar = corpus?.grammar;
    if (corpus?.trace !== this.corpusTrace?.trace) {
      const { trace, isOutdated } = corpus ?? {};
      this.corpusTrace =
        trace && !isOutdated && this.shown
          ? new GraphTrace(trace, this.uri, this.shown)
          : undefined;
    }
    const here = this.corpusTrace;
    const byBox = here?.countMatches();
    const matches = here?.trace.matches ?? [];
    const counts = corpus &&
      byBox && {
        byBox,
        total: matches.length,
        partlyTraced: matches.filter(({ truncated }) => truncated).length,
        corpus: corpus.name,
        isOutdated: corpus.isOutdated,
      };
    this.send({ kind: "counts", counts });
    const path = counts && corpus.selected && here?.matchPath(corpus.selected);
    const isJustChosen = corpus?.selected !== this.litMatch;
    if (path) this.litMatch = corpus.selected;
    this.send({ kind: "path", source: "corpus", path, isJustChosen });
  }

  /** Selects the box at the cursor of this graph's text, or traces a test file's sentence. */
  private async followCursor({ textEditor, kind }: vscode.TextEditorSelectionChangeEvent) {
    const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
    if (!this.panel.visible || (kind !== Keyboard && kind !== Mouse)) return;
    if (textEditor.document.uri.toString() === this.uri.toString()) {
      await this.queue.settled();
      const box = this.shown?.boxAt(textEditor.selection.active);
      if (box) this.send({ kind: "cursor", box });
    }
    const sentence = await this.server.testSentenceAt(textEditor).catch(() => undefined);
    if (sentence) this.send({ kind: "sentence", sentence });
  }
}
