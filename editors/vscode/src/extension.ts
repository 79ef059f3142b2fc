/** The extension's entry point, which ties its parts to VS Code's commands and events. */

import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { GrammarChoice } from "./choice";
import { showConcordance } from "./concordance";
import { announceTests, Dialogues } from "./dialogues";
import { needsServer } from "./documents";
import { Picture } from "./picture";
import { Playground } from "./playground";
import { Server, showFailure } from "./server";
import { Tests } from "./testing";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server());
  const tests = new Tests(server);
  const dialogues = new Dialogues(server);
  const grammars = new GrammarChoice();

  const onGrammar: Record<string, (grammar: vscode.Uri) => unknown> = {
    playground: (grammar) => Playground.show(context, server, grammar),
    picture: (grammar) => Picture.show(context.extensionUri, server, grammar),
    explain: (grammar) => dialogues.explain(grammar),
    diff: (grammar) => dialogues.diff(grammar),
    concordance: (grammar) => showConcordance(context.extensionUri, server, grammar),
    test: async (grammar) => announceTests(await tests.runFor(grammar)),
    run: (grammar) => dialogues.run(grammar),
    compile: (grammar) => dialogues.compile(grammar),
    compileTo: (grammar) => dialogues.compileTo(grammar),
    convert: (grammar) => dialogues.convert(grammar),
    generate: (grammar) => dialogues.generate(grammar),
    analyze: (grammar) => dialogues.analyze(grammar),
  };
  const startFor = (document: vscode.TextDocument) => {
    if (needsServer(document)) server.start();
  };

  context.subscriptions.push(
    tests,
    dialogues,
    grammars,
    ...Object.entries(onGrammar).map(([name, action]) =>
      register(name, (uri) => action(uri instanceof vscode.Uri ? uri : grammars.current())),
    ),
    register("new", () => dialogues.create()),
    register("restart", () => server.restart()),
    register("showLog", () => server.log.show()),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidSaveTextDocument(startFor),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.refresh()),
    vscode.workspace.onDidChangeConfiguration((change) => server.configure(change)),
  );

  vscode.workspace.textDocuments.forEach(startFor);
  // The settings may tie plain texts to a grammar, and only the server knows which.
  void vscode.workspace.findFiles("**/grammar-ls.toml", undefined, 1).then((found) => {
    if (found.length) server.start();
  });
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}

function register(name: string, action: (given: unknown) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`grammar-ls.${name}`, async (given: unknown) => {
    try {
      await action(given);
    } catch (failure) {
      if (!isCancellation(failure)) void showFailure(failure);
    }
  });
}

function isCancellation(failure: unknown): boolean {
  return failure instanceof ResponseError && failure.code === LSPErrorCodes.RequestCancelled;
}
