/** Applies the edits that the server computes for gestures and quick fixes in a picture. */

import { mkdir, writeFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { CreateFile, TextDocumentEdit, type WorkspaceEdit } from "vscode-languageclient/node";
import { toRange } from "./panel";

/**
 * Applies an edit that was made in the picture of the file `origin`, and returns the new files.
 *
 * The change to `origin` is one undo step. Other files are not on the screen, so their changes are
 * saved at once, unless they have unsaved changes of their own. Undo leaves them alone; otherwise
 * VS Code would ask each time whether to undo across files.
 */
export async function applyServerEdit(
  { documentChanges = [] }: WorkspaceEdit,
  origin: vscode.Uri,
): Promise<vscode.Uri[]> {
  const newFiles = documentChanges.filter((step) => CreateFile.is(step)).map(({ uri }) => uri);
  for (const step of documentChanges.filter((step) => TextDocumentEdit.is(step))) {
    const uri = vscode.Uri.parse(step.textDocument.uri);
    const edits = step.edits.flatMap((edit) =>
      "newText" in edit ? [vscode.TextEdit.replace(toRange(edit.range), edit.newText)] : [],
    );
    if (newFiles.includes(step.textDocument.uri)) {
      await mkdir(dirname(uri.fsPath), { recursive: true });
      await writeFile(uri.fsPath, edits.map(({ newText }) => newText).join(""), { flag: "wx" });
    } else if (edits.length) {
      const document = await vscode.workspace.openTextDocument(uri);
      const shouldSave = uri.fsPath !== origin.fsPath && !document.isDirty;
      await editDocument(document, step.textDocument.version, edits);
      if (shouldSave) await document.save();
    }
  }
  return newFiles.map((uri) => vscode.Uri.parse(uri));
}

async function editDocument(
  document: vscode.TextDocument,
  version: number | null,
  edits: vscode.TextEdit[],
): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.set(document.uri, edits);
  const isCurrent = (version ?? document.version) === document.version;
  if (!isCurrent || !(await vscode.workspace.applyEdit(edit))) {
    const name = basename(document.fileName);
    throw new Error(`${name} was not edited, since it is read-only or has just been changed.`);
  }
}
