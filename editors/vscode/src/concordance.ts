/** The concordance panel, which lists a grammar's matches in a corpus with their contexts. */

import { basename } from "node:path";
import * as vscode from "vscode";
import type { GraphEditorProvider } from "./graph/provider";
import { WebviewHost } from "./panel";
import type { FromConcordance, ToConcordance } from "./protocol";
import { showError } from "./server";

const MAX_QUICK_PICK_ITEMS = 500;

/**
 * Asks for a corpus, runs the grammar on it, and opens a panel with the matches. Selecting a match
 * lights its path in the graph editors. A click also selects it in the corpus, unless the corpus
 * would hide a graph; then that takes a double click.
 */
export async function showConcordance(
  graphs: GraphEditorProvider,
  grammar: vscode.Uri,
): Promise<void> {
  const { extensionUri, server, corpusTracer } = graphs;
  const corpus = await pickCorpus(grammar);
  if (!corpus) return;
  const args = { file: corpus.toString(), concordance: true };
  const [runResult] = await server.execute("run", grammar, args);
  const traced = corpusTracer.track(grammar, corpus);

  const title = `${basename(grammar.fsPath)} in ${basename(corpus.fsPath)}`;
  const panel = new WebviewHost<ToConcordance, FromConcordance>(
    extensionUri,
    "concordance",
    grammar,
    async (message) => {
      if (message.kind === "ready") {
        panel.send(runResult as ToConcordance);
        return;
      }
      corpusTracer.select(traced, message.line);
      if (message.kind === "opened" || (message.kind === "clicked" && !graphs.isAnyVisible())) {
        await panel.showFile(corpus, message.line.range).catch(showError);
      }
    },
    title,
  );
  panel.onDidClose(() => corpusTracer.forget(traced));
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
