/** The extension's entry point, which registers its commands and event listeners with VS Code. */

import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { ActiveGrammarTracker } from "./activeGrammar";
import { PaletteCommands, showTestSummary } from "./commands";
import { showConcordance } from "./concordance";
import { isGraph, needsServer } from "./documents";
import { GraphEditorProvider } from "./graph/provider";
import { WebviewHost } from "./panel";
import { PicturePanel } from "./picture";
import { PlaygroundPanel } from "./playground";
import { ServerManager, showError } from "./server";
import { TestExplorer } from "./testing";

let activeServer: ServerManager | undefined;

/** Registers the commands and listeners. The server starts only when something needs it. */
export function activate(context: vscode.ExtensionContext): void {
  const server = (activeServer = new ServerManager());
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
    concordance: (grammar) => showConcordance(graphs, grammar),
    test: async (grammar) => showTestSummary(await tests.runFor(grammar)),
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
        await graphs.settled();
        await action(grammar);
      }),
    ),
    registerCommand("new", () => palette.create()),
    registerCommand("restart", () => server.restart()),
    registerCommand("showLog", () => server.log.show()),
    vscode.workspace.onDidOpenTextDocument(startServerIfNeeded),
    vscode.workspace.onDidSaveTextDocument(startServerIfNeeded),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration((change) => server.applyConfiguration(change)),
  );

  vscode.workspace.textDocuments.forEach(startServerIfNeeded);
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

function isCancellation(error: unknown): boolean {
  return error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
}
