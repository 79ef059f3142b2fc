/** The Command Palette's commands that prompt for input, call the server and show its response. */

import { homedir } from "node:os";
import { basename, dirname, join, parse, resolve } from "node:path";
import * as vscode from "vscode";
import { CreateFile, TextDocumentEdit } from "vscode-languageclient/node";
import { activeFile } from "./activeGrammar";
import {
  formatCount,
  formatOutput,
  formatReason,
  formatSummary,
  isMatch,
  matchedText,
} from "./format";
import { WebviewHost } from "./panel";
import type { RunResult, TestSummary, WriteResult } from "./protocol";
import type { ServerManager } from "./server";
import { applyServerEdit } from "./serverEdits";

/** The kinds of grammar that "New Grammar…" can create. */
const GRAMMAR_KINDS = [
  { label: "grf", description: "a local grammar, as a Unitex graph" },
  { label: "graph", description: "a local grammar, as an XML graph" },
  { label: "rtn", description: "a local grammar, as an XML transition network" },
  { label: "regular", description: "a regular grammar" },
  { label: "scsl", description: "a string-tree correspondence grammar" },
  { label: "tag", description: "a tree-adjoining grammar" },
  { label: "rules", description: "inflectional rules" },
];

/** Implements the commands whose results go to an output channel, a notification or a new file. */
export class PaletteCommands {
  private readonly channel = vscode.window.createOutputChannel("Grammar Results");

  constructor(private readonly server: ServerManager) {}

  /** Asks for a sentence, runs the grammar on it, and prints the results. */
  async run(grammar: vscode.Uri): Promise<void> {
    const sentence = await promptForText(
      "Run a Sentence",
      "A sentence, or a text to search",
      selectedText(),
    );
    if (!sentence) return;
    const runResults = await this.server.execute("run", grammar, { sentences: [sentence] });
    for (const runResult of runResults) {
      this.print(`${runResult.input}: ${formatSummary(runResult)}`, formatResults(runResult));
    }
  }

  /** Asks for a sentence, and prints the reasons why the grammar accepts or rejects it. */
  async explain(grammar: vscode.Uri): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const suggested = selectedText() || (editor && (await this.server.testSentenceAt(editor)));
    const sentence = await promptForText("Explain a Sentence", "A sentence", suggested ?? "");
    if (!sentence) return;
    const { accepted, expected, reasons } = await this.server.execute("explain", grammar, {
      sentence,
    });
    const expectation = expected.length ? `, expected ${expected.join(", ")}` : "";
    this.print(
      `${sentence}: ${accepted ? "accepted" : "rejected"}${expectation}`,
      reasons.map(formatReason),
    );
  }

  /** Prints the sentences whose results differ between the grammar and its version in HEAD. */
  async diff(grammar: vscode.Uri): Promise<void> {
    const { differences, exact, truncated } = await this.server.execute("diff", grammar, {});
    for (const difference of differences) {
      const formatVersion = (name: string, runResult: RunResult) => [
        `${name}: ${formatSummary(runResult)}`,
        ...formatResults(runResult).map((line) => `  ${line}`),
      ];
      this.print(difference.input, [
        ...formatVersion("HEAD", difference.old),
        ...formatVersion("now", difference.new),
      ]);
    }
    const remark = truncated ? ", truncated" : exact ? "" : " among the sentences that were tried";
    this.print(`${formatCount(differences.length, "difference")} from HEAD${remark}`, []);
  }

  /** Prints the sentences that have a given tree, or else the grammar's shortest sentences. */
  async generate(grammar: vscode.Uri): Promise<void> {
    const prompt =
      "A tree in Penn bracket notation. Leave it empty to list the shortest sentences.";
    const tree = await promptForText("Generate Sentences", prompt, selectedText());
    if (tree === undefined) return;
    const { sentences, truncated, note } = await this.server.execute(
      "generate",
      grammar,
      tree ? { tree } : {},
    );
    const remarks = [formatCount(sentences.length, "sentence"), truncated && "truncated", note];
    this.print(
      `${tree || basename(grammar.fsPath)}: ${remarks.filter(Boolean).join(", ")}`,
      sentences,
    );
  }

  /** Asks for words, and prints the morphological readings of each. */
  async analyze(grammar: vscode.Uri): Promise<void> {
    const text = await promptForText("Analyze Words", "Words, separated by spaces", selectedText());
    if (!text) return;
    const words = await this.server.execute("analyze", grammar, { words: text.split(/\s+/) });
    for (const { input, results } of words) {
      const lines = results.map(({ category, attributes, lemma, probability, source }) => {
        const features = Object.entries(attributes).map((pair) => pair.join("="));
        return [probability.toFixed(2), lemma, category, features.join(" "), source].join("\t");
      });
      this.print(results.length ? input : `${input}: no readings`, lines);
    }
  }

  /** Compiles the grammar and shows its statistics. */
  async compile(grammar: vscode.Uri): Promise<void> {
    showStatistics(
      `Compiled ${basename(grammar.fsPath)}`,
      await this.server.execute("compile", grammar, {}),
    );
  }

  /** Asks for a file name, and writes the compiled grammar to that file. */
  async compileTo(grammar: vscode.Uri): Promise<void> {
    const output = await promptForOutputPath("Compile to a File", grammar, ".compiled.xml");
    if (!output) return;
    showStatistics(
      `Wrote ${basename(output)}`,
      await this.server.execute("compile", grammar, { output }),
    );
  }

  /** Asks for a file name, converts the grammar to that file's format, and opens the result. */
  async convert(grammar: vscode.Uri): Promise<void> {
    const name = grammar.fsPath;
    const suffix = !name.endsWith(".xml") ? ".xml" : name.endsWith(".tag.xml") ? ".sgml" : ".grf";
    const output = await promptForOutputPath("Convert", grammar, suffix);
    if (output) await openFirstFile(await this.server.execute("convert", grammar, { output }));
  }

  /**
   * Asks for a sentence that must be accepted, adds it to the grammar's test file, and shows it
   * there. Returns whether the user gave one.
   */
  async addTest(grammar: vscode.Uri): Promise<boolean> {
    const prompt = "A sentence that the grammar must accept, or after a * one that it must reject";
    const typed = await promptForText("Add a Test Sentence", prompt, selectedText());
    if (!typed) return false;
    const test = { sentence: typed.replace(/^\*\s*/, ""), starred: typed.startsWith("*") };
    const edit = await this.server.execute("addTest", grammar, test);
    const steps = edit.documentChanges ?? [];
    const changed = steps
      .filter((step) => TextDocumentEdit.is(step))
      .find(({ edits }) => edits.length);
    const suite = changed ? vscode.Uri.parse(changed.textDocument.uri) : grammar;
    const isOpenHere = activeFile()?.fsPath === suite.fsPath;
    const viewColumn = isOpenHere ? vscode.ViewColumn.Active : WebviewHost.sideColumn();
    const show = () => vscode.window.showTextDocument(suite, { viewColumn, preview: false });

    // If the file were edited while hidden, VS Code would open it in the active group too.
    const shown = steps.some((step) => CreateFile.is(step)) ? undefined : await show();
    await applyServerEdit(edit, grammar);
    const editor = shown ?? (await show());
    editor.revealRange(editor.document.lineAt(editor.document.lineCount - 1).range);
    return true;
  }

  /** Asks for a name and any missing kind, creates a starter grammar with its tests, and opens it. */
  async create(givenKind?: string): Promise<void> {
    const title = "New Grammar";
    const options = { title, matchOnDescription: true };
    const kind = givenKind ?? (await vscode.window.showQuickPick(GRAMMAR_KINDS, options))?.label;
    if (!kind) return;
    const active = activeFile();
    const folder =
      active?.scheme === "file"
        ? dirname(active.fsPath)
        : (vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir());
    const name = await promptForText(title, `Name of the new grammar, in ${folder}`, "greeting");
    if (!name) return;
    const uri = vscode.Uri.file(resolve(folder, name));
    await openFirstFile(await this.server.execute("new", uri, { kind }));
  }

  dispose(): void {
    this.channel.dispose();
  }

  private print(heading: string, lines: string[]): void {
    this.channel.appendLine([heading, ...lines].join("\n  ") + "\n");
    this.channel.show(true);
  }
}

/** Shows how many tests passed and failed, as a warning if there was a failure or an error. */
export function showTestSummary({ passed, failed, errors }: TestSummary): void {
  const message = [`${passed} passed, ${failed} failed`, ...errors].join(". ");
  if (failed || errors.length) void vscode.window.showWarningMessage(message);
  else void vscode.window.showInformationMessage(message);
}

/** Formats each match or parse of one input as a line. */
function formatResults({ input, results }: RunResult): string[] {
  return results.map((result) =>
    isMatch(result) ? `${matchedText(input, result)}\t${formatOutput(result)}` : result.annotated,
  );
}

/** Shows a notification with a heading and the numeric statistics of a command's result. */
function showStatistics(heading: string, written: WriteResult): void {
  const statistics = Object.entries(written).flatMap(([name, value]) =>
    typeof value === "number" ? [`${name}: ${value.toLocaleString("en")}`] : [],
  );
  void vscode.window.showInformationMessage([heading, ...statistics].join(", "));
}

async function openFirstFile({ files: [first] }: WriteResult): Promise<void> {
  // Unlike `showTextDocument`, this command opens a graph in the graph editor.
  if (first)
    await vscode.commands.executeCommand("vscode.open", vscode.Uri.file(first), { preview: false });
}

function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection).replace(/\s+/g, " ") ?? "";
}

async function promptForText(
  title: string,
  prompt: string,
  value: string,
): Promise<string | undefined> {
  return (await vscode.window.showInputBox({ title, prompt, value }))?.trim();
}

/** Asks for the path of an output file. The dialog also confirms before replacing a file. */
async function promptForOutputPath(title: string, grammar: vscode.Uri, suffix: string) {
  const { dir, name } = parse(grammar.fsPath);
  const stem = name.replace(/\.(graph|rtn|regular|tag|rules)$/, "");
  const defaultUri = vscode.Uri.file(join(dir, stem + suffix));
  return (await vscode.window.showSaveDialog({ title, defaultUri }))?.fsPath;
}
