/** The extension's side of the concordance panel. Its page is `webview/concordance.ts`. */

import { basename, join, parse } from "node:path";
import * as vscode from "vscode";
import { DebouncedTask } from "./debounce";
import { errorMessage } from "./format";
import type { TracedCorpus } from "./graph/corpusTrace";
import type { GraphEditorProvider } from "./graph/provider";
import { showError } from "./notifications";
import { WebviewHost } from "./panel";
import type {
  Concordance,
  ConcordanceLine,
  ConcordanceRequest,
  ConcordanceView,
  FromConcordance,
  ToConcordance,
} from "./protocol";

const MAX_QUICK_PICK_ITEMS = 500;
/** A search may take seconds and is never interrupted, so it waits for a real pause in typing. */
const SEARCH_DELAY_MS = 250;
const EXPORT_FORMATS = { "Web page": ["html"], Spreadsheet: ["csv", "tsv"] };

/**
 * A panel that lists a grammar's matches in a corpus, and follows the edits of both. The server
 * holds the matches, and searches again only when it must.
 */
export class ConcordancePanel {
  private readonly panel: WebviewHost<ToConcordance, FromConcordance>;
  private readonly updateTask = new DebouncedTask(() => this.update(), SEARCH_DELAY_MS);
  private view: ConcordanceView = {};
  private wantsNewBaseline = false;
  /** The server's number for the search whose matches are shown. */
  private search: number;
  private traced: TracedCorpus;
  private selectedLine: ConcordanceLine | undefined;

  /** Asks for a corpus, searches it, and opens a panel with the matches. */
  static async show(graphs: GraphEditorProvider, grammar: vscode.Uri): Promise<void> {
    const corpus = await pickCorpus(grammar);
    if (!corpus) return;
    const args = { file: corpus.toString(), newBaseline: true };
    const concordance = await graphs.server.execute("concordance", grammar, args);
    new ConcordancePanel(graphs, grammar, corpus, concordance);
  }

  private constructor(
    private readonly graphs: GraphEditorProvider,
    private readonly grammar: vscode.Uri,
    private readonly corpus: vscode.Uri,
    first: Concordance,
  ) {
    this.search = first.search;
    this.traced = graphs.corpusTracer.track(grammar, corpus);
    this.panel = new WebviewHost(
      graphs.extensionUri,
      "concordance",
      grammar,
      (message) => this.handleMessage(message, first).catch(showError),
      `${basename(grammar.fsPath)} in ${basename(corpus.fsPath)}`,
    );
    const listeners = vscode.Disposable.from(
      this.updateTask,
      graphs.server.onDidChange(this.updateTask.schedule),
      this.panel.onDidChangeViewState(this.updateTask.schedule),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (document.uri.scheme === "file") this.updateTask.schedule();
      }),
    );
    this.panel.onDidClose(() => {
      listeners.dispose();
      graphs.corpusTracer.forget(this.traced);
    });
  }

  private async handleMessage(message: FromConcordance, first: Concordance): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.panel.send({ kind: "concordance", concordance: first });
        break;
      case "viewChanged":
        this.view = message.view;
        await this.updateTask.run();
        break;
      case "newBaseline":
        this.wantsNewBaseline = true;
        await this.updateTask.run();
        break;
      case "export":
        await this.export();
        break;
      default:
        await this.showMatch(message.line, message.kind);
    }
  }

  /**
   * Lights a match's path in the graph editors. A click also selects the match in the corpus, unless
   * the corpus would hide a graph; then that takes a double click.
   */
  private async showMatch(line: ConcordanceLine, how: "selected" | "clicked" | "opened") {
    this.selectedLine = line;
    this.graphs.corpusTracer.select(this.traced, line);
    if (how === "opened" || (how === "clicked" && !this.graphs.isAnyVisible())) {
      await this.panel.showFile(this.corpus, line.range);
    }
  }

  private async update(): Promise<void> {
    if (!this.panel.isVisible) return;
    this.panel.send({ kind: "searching" });
    const newBaseline = this.wantsNewBaseline;
    this.wantsNewBaseline = false;
    try {
      const concordance = await this.request({ newBaseline });
      this.panel.send({ kind: "concordance", concordance });
      if (concordance.search !== this.search || this.traced.isOutdated) this.traceAgain();
      this.search = concordance.search;
    } catch (error) {
      this.panel.send({ kind: "error", message: errorMessage(error) });
    }
  }

  /** Renews the counts of matches that the graph editors show on their boxes. */
  private traceAgain(): void {
    if (!this.panel.isVisible) return;
    const { corpusTracer } = this.graphs;
    this.traced = corpusTracer.track(this.grammar, this.corpus, this.view.options);
    if (this.selectedLine) corpusTracer.select(this.traced, this.selectedLine);
  }

  /** Asks for a file name, and writes all the lines of the current view to that file. */
  private async export(): Promise<void> {
    const { dir, name } = parse(this.corpus.fsPath);
    const output = await vscode.window.showSaveDialog({
      title: "Export the Concordance",
      defaultUri: vscode.Uri.file(join(dir, `${name}.concordance.html`)),
      filters: EXPORT_FORMATS,
    });
    if (!output) return;
    await this.request({ output: output.toString(), lines: 0 });
    void vscode.window.showInformationMessage(`Wrote ${basename(output.fsPath)}`);
  }

  private request(extra: Partial<ConcordanceRequest>): Promise<Concordance> {
    const args = { ...this.view, file: this.corpus.toString(), live: true, ...extra };
    return this.graphs.server.execute("concordance", this.grammar, args);
  }
}

/** Lets the user pick one of the workspace's text files, or browse for another file. */
async function pickCorpus(grammar: vscode.Uri): Promise<vscode.Uri | undefined> {
  const texts = await vscode.workspace.findFiles(
    "**/*.{txt,snt,conllu}",
    "**/{.*,node_modules,venv}/**",
    MAX_QUICK_PICK_ITEMS,
  );
  const items = texts
    .map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }))
    .sort((a, b) => a.label.localeCompare(b.label));
  const title = "Run on a Corpus";
  const picked = await vscode.window.showQuickPick(
    [...items, { label: "$(folder-opened) Another file…", uri: undefined }],
    { title, placeHolder: "The text to search" },
  );
  if (!picked || picked.uri) return picked?.uri;
  const defaultUri = vscode.Uri.joinPath(grammar, "..");
  return (await vscode.window.showOpenDialog({ title, defaultUri }))?.[0];
}
