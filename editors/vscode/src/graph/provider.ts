/** Registers the graph editor, a custom text editor that shows a graph as its picture. */

import * as vscode from "vscode";
import { isGraph } from "../documents";
import { errorMessage } from "../format";
import type { ServerManager } from "../server";
import { CorpusTracer } from "./corpusTrace";
import { type EditorServices, GraphEditor } from "./editor";
import { TaskQueue } from "./taskQueue";

// A view type is either the default for its files or only an option, so there are two.
const GRF_VIEW_TYPE = "grammar-ls.graph";
const XML_VIEW_TYPE = "grammar-ls.xmlGraph";
const HAS_RUN_KEY = "graphEditor.hasRun";

/** Creates a `GraphEditor` for each tab, and opens graphs on behalf of commands and of editors. */
export class GraphEditorProvider implements vscode.CustomTextEditorProvider, EditorServices {
  readonly corpusTracer: CorpusTracer;
  readonly queue = new TaskQueue((error) => this.server.log.error(errorMessage(error)));
  private readonly editors = new Set<GraphEditor>();
  /** For each subgraph that was opened from a box, the graph of that box. */
  private readonly callers = new Map<string, vscode.Uri>();
  private readonly registrations: vscode.Disposable;

  constructor(
    readonly extensionUri: vscode.Uri,
    readonly server: ServerManager,
  ) {
    this.corpusTracer = new CorpusTracer(server);
    const options = {
      webviewOptions: { retainContextWhenHidden: true },
      supportsMultipleEditorsPerDocument: true,
    };
    this.registrations = vscode.Disposable.from(
      this.corpusTracer,
      vscode.window.registerCustomEditorProvider(GRF_VIEW_TYPE, this, options),
      vscode.window.registerCustomEditorProvider(XML_VIEW_TYPE, this, options),
    );
  }

  resolveCustomTextEditor(document: vscode.TextDocument, panel: vscode.WebviewPanel): void {
    const editor = new GraphEditor(this, document, panel);
    editor.setCaller(this.callers.get(document.uri.fsPath));
    this.editors.add(editor);
    panel.onDidDispose(() => this.editors.delete(editor));
  }

  /** Opens a graph as its picture. A subgraph in another format, such as an RTN, opens as text. */
  async open(
    uri: vscode.Uri,
    viewColumn: vscode.ViewColumn | undefined,
    caller?: vscode.Uri,
  ): Promise<void> {
    if (caller && caller.fsPath !== uri.fsPath) {
      this.callers.set(uri.fsPath, caller);
      for (const editor of this.editorsOf(uri)) editor.setCaller(caller);
      // The subgraph would replace its caller if that were still a preview tab.
      await vscode.commands.executeCommand("workbench.action.keepEditor");
    }
    const document = await vscode.workspace.openTextDocument(uri);
    const viewType = isGrf(uri) ? GRF_VIEW_TYPE : XML_VIEW_TYPE;
    await vscode.commands.executeCommand(
      "vscode.openWith",
      uri,
      isGraph(document) ? viewType : "default",
      { viewColumn, preview: false },
    );
  }

  /**
   * Turns the `.grf` files that are shown as text into pictures, the first time that the extension
   * runs. VS Code opens the files of its command line before it has read any extension's manifest.
   * It waits only for the custom editors that it remembers from an earlier session.
   */
  async reopenOnFirstRun(state: vscode.Memento): Promise<void> {
    if (state.get(HAS_RUN_KEY)) return;
    void state.update(HAS_RUN_KEY, true);
    const { tabGroups } = vscode.window;
    // VS Code may replace its `Tab` objects whenever a tab opens, so they are looked up each time.
    const allTabs = () => tabGroups.all.flatMap((group) => group.tabs);
    for (const { input, group, isDirty, isActive } of allTabs()) {
      if (!(input instanceof vscode.TabInputText) || !isGrf(input.uri) || isDirty) continue;
      // This opens the file's default editor, which the user may have set to be the text editor.
      const options = { viewColumn: group.viewColumn, preview: false, background: !isActive };
      await vscode.commands.executeCommand("vscode.open", input.uri, options);
      const tabsOf = (kind: typeof vscode.TabInputText | typeof vscode.TabInputCustom) =>
        allTabs().filter(
          (tab) => tab.input instanceof kind && tab.input.uri.path === input.uri.path,
        );
      if (tabsOf(vscode.TabInputCustom).length) await tabGroups.close(tabsOf(vscode.TabInputText));
    }
  }

  /** Returns whether a graph editor is on the screen. */
  isAnyVisible(): boolean {
    return [...this.editors].some(({ panel }) => panel.visible);
  }

  dispose(): void {
    this.registrations.dispose();
  }

  private editorsOf(uri: vscode.Uri): GraphEditor[] {
    return [...this.editors].filter((editor) => editor.uri.fsPath === uri.fsPath);
  }
}

function isGrf(uri: vscode.Uri): boolean {
  return /\.grf$/i.test(uri.path);
}
