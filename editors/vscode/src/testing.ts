/** The Testing view: each test file, and under it its sentences. */

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import type { Summary, Verdict } from "./protocol";
import { Repeater } from "./repeater";
import type { Server } from "./server";
import { located, messageOf } from "./wording";

const PATTERN = "**/*.gtest";

const itemsOf = (collection: vscode.TestItemCollection) => [...collection].map(([, item]) => item);

export class Tests {
  private readonly controller = vscode.tests.createTestController("grammar-ls", "Grammars");
  private readonly unread = new Set<vscode.TestItem>();
  private readonly reading = new Repeater(() => this.readChanged());
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    const { controller } = this;
    controller.resolveHandler = (suite) => (suite ? this.read(suite) : this.discover());
    controller.refreshHandler = () => this.discover();
    const profile = controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) =>
        request.continuous ? this.keepRunning(request, token) : this.run(request, token),
      true,
    );
    profile.supportsContinuousRun = true;

    const watcher = vscode.workspace.createFileSystemWatcher(PATTERN);
    const follow = ({ languageId, uri }: vscode.TextDocument) => {
      if (languageId === "gtest" && uri.scheme === "file") this.changed(uri);
    };
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => this.changed(uri)),
      watcher.onDidChange((uri) => this.changed(uri)),
      watcher.onDidDelete((uri) => controller.items.delete(uri.fsPath)),
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(({ document }) => follow(document)),
      server.onDidChange(this.reading.request),
    );
    vscode.workspace.textDocuments.forEach(follow);
  }

  /** Runs a test file, or those that use a grammar. */
  async runFor(uri: vscode.Uri): Promise<Summary> {
    const summary = await this.server.execute("test", uri, { live: false });
    const paths = new Set(summary.sentences.map((verdict) => verdict.path));
    const suites = [...paths].map((path) => this.suiteAt(vscode.Uri.file(path)));
    if (suites.length) {
      await Promise.all(suites.map((suite) => this.read(suite)));
      const run = this.controller.createTestRun(new vscode.TestRunRequest(suites));
      for (const suite of suites) record(run, itemsOf(suite.children), summary);
      run.end();
    }
    return summary;
  }

  dispose(): void {
    for (const each of [this.listeners, this.reading, this.controller]) each.dispose();
  }

  private async discover(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(PATTERN)) this.changed(uri);
  }

  private suiteAt(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.fsPath);
    if (known) return known;
    const suite = this.controller.createTestItem(uri.fsPath, basename(uri.fsPath), uri);
    suite.description = dirname(vscode.workspace.asRelativePath(uri)).replace(/^\.$/, "");
    suite.canResolveChildren = true;
    this.controller.items.add(suite);
    return suite;
  }

  private changed(uri: vscode.Uri): void {
    this.unread.add(this.suiteAt(uri));
    this.reading.request();
  }

  private async readChanged(): Promise<void> {
    const suites = [...this.unread];
    this.unread.clear();
    for (const suite of suites) await this.read(suite);
  }

  /** A sentence is known by its text, so that it keeps its result when lines move. */
  private async read(suite: vscode.TestItem): Promise<void> {
    const uri = vscode.Uri.file(suite.id);
    try {
      const seen = new Map<string, number>();
      const sentences = (await this.server.outline(uri)).map(({ name, range }) => {
        const repeats = seen.get(name) ?? 0;
        seen.set(name, repeats + 1);
        const id = `${repeats}:${name}`;
        const item = suite.children.get(id) ?? this.controller.createTestItem(id, name, uri);
        item.range = range;
        return item;
      });
      suite.children.replace(sentences);
      suite.error = undefined;
    } catch (failure) {
      suite.error = messageOf(failure);
      this.unread.add(suite);
    }
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    const run = this.controller.createTestRun(request);
    const chosen = new Set(request.include ?? itemsOf(this.controller.items));
    const excluded = new Set(request.exclude);
    for (const suite of new Set([...chosen].map((item) => item.parent ?? item))) {
      if (excluded.has(suite) || token.isCancellationRequested) continue;
      await this.read(suite);
      const sentences = itemsOf(suite.children).filter(
        (item) => (chosen.has(suite) || chosen.has(item)) && !excluded.has(item),
      );
      for (const item of sentences) run.started(item);

      const live = request.continuous ?? false;
      await this.server.execute("test", vscode.Uri.file(suite.id), { live }, token).then(
        (summary) => record(run, sentences, summary),
        (failure: unknown) => {
          if (token.isCancellationRequested) return;
          const message = new vscode.TestMessage(messageOf(failure));
          for (const item of sentences.length ? sentences : [suite]) run.errored(item, message);
        },
      );
    }
    run.end();
  }

  private keepRunning(request: vscode.TestRunRequest, token: vscode.CancellationToken): void {
    const { include, exclude, profile } = request;
    const runs = new Repeater(() =>
      this.run(new vscode.TestRunRequest(include, exclude, profile, true), token),
    );
    const listeners = vscode.Disposable.from(runs, this.server.onDidChange(runs.request));
    token.onCancellationRequested(() => void listeners.dispose());
    runs.request();
  }
}

function record(run: vscode.TestRun, sentences: vscode.TestItem[], summary: Summary): void {
  const place = (path: string, line: number) => `${vscode.Uri.file(path).fsPath}:${line}`;
  const verdicts = new Map(summary.sentences.map((each) => [place(each.path, each.line), each]));
  for (const item of sentences) {
    const { uri, range } = item;
    if (!uri || !range) continue;
    const verdict = verdicts.get(place(uri.fsPath, range.start.line + 1));
    if (!verdict) {
      run.errored(item, new vscode.TestMessage(summary.errors.join("\n") || "It was not run."));
    } else if (verdict.failure) {
      const message = vscode.TestMessage.diff(verdict.failure, ...sides(verdict));
      message.location = new vscode.Location(uri, range.start);
      const reasons = [verdict.sentence, ...(verdict.reasons ?? []).map(located)];
      run.appendOutput(`${reasons.join("\r\n  ")}\r\n`, undefined, item);
      run.failed(item, message);
    } else {
      run.passed(item);
    }
  }
}

/** What was expected and what came, as a test file writes them. The order of results is free. */
function sides({ sentence, starred, expected, accepted, results }: Verdict): [string, string] {
  const write = (hasStar: boolean, listed: string[] | null) =>
    [(hasStar ? "* " : "") + sentence, ...(listed ?? []).toSorted().map((each) => `  => ${each}`)]
      .map((line) => `${line}\n`)
      .join("");
  const needsStar = !accepted && (starred || !expected);
  return [write(starred, expected), write(needsStar, expected && results)];
}
