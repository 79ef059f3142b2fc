/** The palette's commands that ask a question, call the server and show its answer. */

import { homedir } from "node:os";
import { basename, dirname, join, parse, resolve } from "node:path";
import * as vscode from "vscode";
import type { Outcome, Summary, Written } from "./protocol";
import type { Server } from "./server";
import { counted, isMatch, located, outputOf, summarise, textOf } from "./wording";

const KINDS = [
  { label: "grf", description: "a local grammar, as a Unitex graph" },
  { label: "graph", description: "a local grammar, as an XML graph" },
  { label: "rtn", description: "a local grammar, as an XML transition network" },
  { label: "regular", description: "a regular grammar" },
  { label: "scsl", description: "a string-tree correspondence grammar" },
  { label: "tag", description: "a tree-adjoining grammar" },
  { label: "rules", description: "inflectional rules" },
];

export class Dialogues {
  private readonly results = vscode.window.createOutputChannel("Grammar Results");

  constructor(private readonly server: Server) {}

  async run(grammar: vscode.Uri): Promise<void> {
    const sentence = await ask("Run a Sentence", "A sentence, or a text to search", selectedText());
    if (!sentence) return;
    const outcomes = await this.server.execute("run", grammar, { sentences: [sentence] });
    for (const outcome of outcomes) {
      this.print(`${outcome.input}: ${summarise(outcome)}`, resultsOf(outcome));
    }
  }

  async explain(grammar: vscode.Uri): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const suggested = selectedText() || (editor && (await this.server.testSentenceAt(editor)));
    const sentence = await ask("Explain a Sentence", "A sentence", suggested ?? "");
    if (!sentence) return;
    const { accepted, expected, reasons } = await this.server.execute("explain", grammar, {
      sentence,
    });
    const wish = expected.length ? `, expected ${expected.join(", ")}` : "";
    this.print(`${sentence}: ${accepted ? "accepted" : "rejected"}${wish}`, reasons.map(located));
  }

  async diff(grammar: vscode.Uri): Promise<void> {
    const { differences, exact, truncated } = await this.server.execute("diff", grammar, {});
    for (const difference of differences) {
      const side = (name: string, outcome: Outcome) => [
        `${name}: ${summarise(outcome)}`,
        ...resultsOf(outcome).map((line) => `  ${line}`),
      ];
      this.print(difference.input, [
        ...side("HEAD", difference.old),
        ...side("now", difference.new),
      ]);
    }
    const remark = truncated ? ", truncated" : exact ? "" : " among the sentences that were tried";
    this.print(`${counted(differences.length, "difference")} from HEAD${remark}`, []);
  }

  async generate(grammar: vscode.Uri): Promise<void> {
    const prompt = "A tree in Penn brackets, or nothing for the grammar's shortest sentences";
    const tree = await ask("Generate Sentences", prompt, selectedText());
    if (tree === undefined) return;
    const { sentences, truncated, note } = await this.server.execute(
      "generate",
      grammar,
      tree ? { tree } : {},
    );
    const remarks = [counted(sentences.length, "sentence"), truncated && "truncated", note];
    this.print(
      `${tree || basename(grammar.fsPath)}: ${remarks.filter(Boolean).join(", ")}`,
      sentences,
    );
  }

  async analyze(grammar: vscode.Uri): Promise<void> {
    const typed = await ask("Analyze Words", "Words, with spaces between them", selectedText());
    if (!typed) return;
    const words = await this.server.execute("analyze", grammar, { words: typed.split(/\s+/) });
    for (const { input, results } of words) {
      const lines = results.map(({ category, attributes, lemma, probability, source }) => {
        const features = Object.entries(attributes).map((pair) => pair.join("="));
        return [probability.toFixed(2), lemma, category, features.join(" "), source].join("\t");
      });
      this.print(results.length ? input : `${input}: no readings`, lines);
    }
  }

  async compile(grammar: vscode.Uri): Promise<void> {
    announce(
      `Compiled ${basename(grammar.fsPath)}`,
      await this.server.execute("compile", grammar, {}),
    );
  }

  async compileTo(grammar: vscode.Uri): Promise<void> {
    const output = await askOutput("Compile to a File", grammar, ".compiled.xml");
    if (!output) return;
    announce(
      `Wrote ${basename(output)}`,
      await this.server.execute("compile", grammar, { output }),
    );
  }

  async convert(grammar: vscode.Uri): Promise<void> {
    const name = grammar.fsPath;
    const other = !name.endsWith(".xml") ? ".xml" : name.endsWith(".tag.xml") ? ".sgml" : ".grf";
    const output = await askOutput("Convert", grammar, other);
    if (output) await openFirst(await this.server.execute("convert", grammar, { output }));
  }

  async create(): Promise<void> {
    const title = "New Grammar";
    const kind = await vscode.window.showQuickPick(KINDS, { title, matchOnDescription: true });
    if (!kind) return;
    const active = vscode.window.activeTextEditor?.document.uri;
    const folder =
      active?.scheme === "file"
        ? dirname(active.fsPath)
        : (vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? homedir());
    const name = await ask(title, `Its name, in ${folder}`, "greeting");
    if (!name) return;
    const uri = vscode.Uri.file(resolve(folder, name));
    await openFirst(await this.server.execute("new", uri, { kind: kind.label }));
  }

  dispose(): void {
    this.results.dispose();
  }

  private print(heading: string, lines: string[]): void {
    this.results.appendLine([heading, ...lines].join("\n  ") + "\n");
    this.results.show(true);
  }
}

export function announceTests({ passed, failed, errors }: Summary): void {
  const message = [`${passed} passed, ${failed} failed`, ...errors].join(". ");
  if (failed || errors.length) void vscode.window.showWarningMessage(message);
  else void vscode.window.showInformationMessage(message);
}

function resultsOf({ input, results }: Outcome): string[] {
  return results.map((result) =>
    isMatch(result) ? `${textOf(input, result)}\t${outputOf(result)}` : result.annotated,
  );
}

function announce(done: string, written: Written): void {
  const statistics = Object.entries(written).flatMap(([name, value]) =>
    typeof value === "number" ? [`${name}: ${value.toLocaleString("en")}`] : [],
  );
  void vscode.window.showInformationMessage([done, ...statistics].join(", "));
}

async function openFirst({ files: [first] }: Written): Promise<void> {
  if (first) await vscode.window.showTextDocument(vscode.Uri.file(first), { preview: false });
}

function selectedText(): string {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.getText(editor.selection).replace(/\s+/g, " ") ?? "";
}

async function ask(title: string, prompt: string, value: string): Promise<string | undefined> {
  return (await vscode.window.showInputBox({ title, prompt, value }))?.trim();
}

/** The save dialog also asks before a file is replaced. */
async function askOutput(title: string, grammar: vscode.Uri, ending: string) {
  const { dir, name } = parse(grammar.fsPath);
  const stem = name.replace(/\.(graph|rtn|regular|tag|rules)$/, "");
  const defaultUri = vscode.Uri.file(join(dir, stem + ending));
  return (await vscode.window.showSaveDialog({ title, defaultUri }))?.fsPath;
}
