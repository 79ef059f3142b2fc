/** The extension's entry point, which registers its commands and event listeners with VS Code. */

import * as vscode from "vscode";
import { ActiveGrammarTracker } from "./activeGrammar";
import { PaletteCommands, showTestSummary } from "./commands";
import { ConcordancePanel } from "./concordance";
import { isGraph, needsServer } from "./documents";
import { GraphEditorProvider } from "./graph/provider";
import { isCancellation, showError } from "./notifications";
import { WebviewHost } from "./panel";
import { PicturePanel } from "./picture";
import { PlaygroundPanel } from "./playground";
import { ServerManager } from "./server";
import { TestExplorer } from "./testing";
import { closeTag } from "./typing";

let activeServer: ServerManager | undefined;

/** Registers the commands and listeners. The server starts only when something needs it. */
export function activate(context: vscode.ExtensionContext): void {
  const server = (activeServer = new ServerManager(context));
  const tests = new TestExplorer(server);
  const palette = new PaletteCommands(server);
  const activeGrammar = new ActiveGrammarTracker();
  const graphs = new GraphEditorProvider(context.extensionUri, server);

  const grammarCommands: Record<string, (grammar: vscode.Uri) => unknown> = {
    playground: (grammar) => PlaygroundPanel.show(context, server, grammar),
    picture: async (grammar) => {
      if (!isGraph(await vscode.workspace.openTextDocument(grammar))) {
        PicturePanel.show(graphs, grammar);
      } else if (vscode.window.activeTextEditor) {
        await graphs.open(grammar, WebviewHost.sideColumn());
      } else {
        await graphs.open(grammar, vscode.ViewColumn.One);
      }
    },
    openAsGraph: (grammar) => graphs.open(grammar, vscode.ViewColumn.Active),
    openAsText: (grammar) => vscode.window.showTextDocument(grammar, { preview: false }),
    explain: (grammar) => palette.explain(grammar),
    diff: (grammar) => palette.diff(grammar),
    concordance: (grammar) => ConcordancePanel.show(graphs, grammar),
    test: async (grammar) => showTestSummary(await tests.runFor(grammar)),
    addTest: async (grammar) => {
      if (await palette.addTest(grammar)) showTestSummary(await tests.runFor(grammar));
    },
    run: (grammar) => palette.run(grammar),
    compile: (grammar) => palette.compile(grammar),
    compileTo: (grammar) => palette.compileTo(grammar),
    convert: (grammar) => palette.convert(grammar),
    generate: (grammar) => palette.generate(grammar),
    analyze: (grammar) => palette.analyze(grammar),
  };
  const startServerIfNeeded = (document: vscode.TextDocument) => {
    if (needsServer(document)) server.start();
  };

  context.subscriptions.push(
    tests,
    palette,
    activeGrammar,
    graphs,
    ...Object.entries(grammarCommands).map(([name, action]) =>
      registerCommand(name, async (uri) => {
        const grammar = uri instanceof vscode.Uri ? uri : activeGrammar.current();
        await graphs.queue.settled();
        await action(grammar);
      }),
    ),
    registerCommand("new", (kind) => palette.create(typeof kind === "string" ? kind : undefined)),
    registerCommand("setUp", (mode) => server.setUp({ force: mode === "force" })),
    registerCommand("getStarted", () =>
      vscode.commands.executeCommand(
        "workbench.action.openWalkthrough",
        `${context.extension.id}#firstGrammar`,
      ),
    ),
    registerCommand("restart", () => server.restart()),
    registerCommand("showLog", () => server.log.show()),
    vscode.workspace.onDidOpenTextDocument(startServerIfNeeded),
    vscode.workspace.onDidSaveTextDocument(startServerIfNeeded),
    vscode.workspace.onDidChangeTextDocument((event) => {
      // An untitled buffer is never saved, and becomes a grammar as it is typed.
      if (event.document.isUntitled) startServerIfNeeded(event.document);
      void closeTag(server, event);
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration((change) => server.applyConfiguration(change)),
  );

  vscode.workspace.textDocuments.forEach(startServerIfNeeded);
  graphs.reopenOnFirstRun(context.globalState).catch(showError);
  // grammar-ls.toml may associate text files with a grammar, and only the server knows which ones.
  void vscode.workspace.findFiles("**/grammar-ls.toml", undefined, 1).then((settingsFiles) => {
    if (settingsFiles.length) server.start();
  });
}

/** Stops the server. */
export async function deactivate(): Promise<void> {
  await activeServer?.dispose();
}

/** Registers a command, and shows any error that it throws other than a cancellation. */
function registerCommand(name: string, action: (argument: unknown) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`grammar-ls.${name}`, async (argument: unknown) => {
    try {
      await action(argument);
    } catch (error) {
      if (!isCancellation(error)) void showError(error);
    }
  });
}
