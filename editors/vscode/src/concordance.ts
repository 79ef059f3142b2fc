/** A grammar's matches in a corpus, as lines that lead to the text. */

import { basename } from "node:path";
import * as vscode from "vscode";
import { Panel } from "./panel";
import type { FromConcordance, ToConcordance } from "./protocol";
import { type Server, showFailure } from "./server";

const MOST_OFFERED = 500;

export async function showConcordance(
  extension: vscode.Uri,
  server: Server,
  grammar: vscode.Uri,
): Promise<void> {
  const corpus = await chooseCorpus(grammar);
  if (!corpus) return;
  const given = { file: corpus.toString(), concordance: true };
  const [outcome] = await server.execute("run", grammar, given);

  const title = `${basename(grammar.fsPath)} in ${basename(corpus.fsPath)}`;
  const panel = new Panel<ToConcordance, FromConcordance>(
    extension,
    "concordance",
    corpus,
    async (message) => {
      if (message.kind === "ready") panel.send(outcome as ToConcordance);
      else await panel.showFile(corpus, message.range).catch(showFailure);
    },
    title,
  );
}

async function chooseCorpus(grammar: vscode.Uri): Promise<vscode.Uri | undefined> {
  const texts = await vscode.workspace.findFiles(
    "**/*.{txt,snt,conllu}",
    "**/{.*,node_modules,venv}/**",
    MOST_OFFERED,
  );
  const items = texts
    .map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }))
    .sort((one, other) => one.label.localeCompare(other.label));
  const title = "Run on a Corpus";
  const chosen = await vscode.window.showQuickPick(
    [...items, { label: "$(folder-opened) Another file…", uri: undefined }],
    { title, placeHolder: "The text to search" },
  );
  if (!chosen || chosen.uri) return chosen?.uri;
  const defaultUri = vscode.Uri.joinPath(grammar, "..");
  return (await vscode.window.showOpenDialog({ title, defaultUri }))?.[0];
}
