/** Integrates test files with VS Code's Testing API. */

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { CoverageTally, GrammarCoverage } from "./coverage";
import { DebouncedTask } from "./debounce";
import { errorMessage, formatReason } from "./format";
import { isCancellation } from "./notifications";
import type { TestResult, TestSummary } from "./protocol";
import type { ServerManager } from "./server";

const TEST_FILE_GLOB = "**/*.gtest";

const listItems = (collection: vscode.TestItemCollection) =>
  [...collection].map(([, item]) => item);

/**
 * Fills the Testing view with an item for each `.gtest` file (a suite) and a child item for each of
 * its sentences, and runs them on the server.
 */
export class TestExplorer {
  private readonly controller = vscode.tests.createTestController("grammar-ls", "Grammars");
  /** The suites whose sentences must be loaded again. */
  private readonly staleSuites = new Set<vscode.TestItem>();
  private readonly reloadTask = new DebouncedTask(() => this.reloadStaleSuites());
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: ServerManager) {
    const { controller } = this;
    controller.resolveHandler = (suite) => (suite ? this.loadSentences(suite) : this.discover());
    controller.refreshHandler = () => this.discover();
    const profile = controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) =>
        request.continuous ? this.runContinuously(request, token) : this.run(request, token),
      true,
    );
    profile.supportsContinuousRun = true;
    const coverageProfile = controller.createRunProfile(
      "Coverage",
      vscode.TestRunProfileKind.Coverage,
      (request, token) => this.run(request, token, new CoverageTally()),
      true,
    );
    coverageProfile.loadDetailedCoverage = (_run, file) =>
      Promise.resolve(file instanceof GrammarCoverage ? file.statements : []);

    const watcher = vscode.workspace.createFileSystemWatcher(TEST_FILE_GLOB);
    const trackDocument = ({ languageId, uri }: vscode.TextDocument) => {
      if (languageId === "gtest" && uri.scheme === "file") this.markStale(uri);
    };
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => this.markStale(uri)),
      watcher.onDidChange((uri) => this.markStale(uri)),
      watcher.onDidDelete((uri) => controller.items.delete(uri.fsPath)),
      vscode.workspace.onDidOpenTextDocument(trackDocument),
      vscode.workspace.onDidChangeTextDocument(({ document }) => trackDocument(document)),
      server.onDidChange(this.reloadTask.schedule),
    );
    vscode.workspace.textDocuments.forEach(trackDocument);
  }

  /** Runs a test file, or the test files that use a grammar, and shows the results in the view. */
  async runFor(uri: vscode.Uri): Promise<TestSummary> {
    const summary = await this.server.execute("test", uri, { live: false });
    const paths = new Set(summary.sentences.map((testResult) => testResult.path));
    const suites = [...paths].map((path) => this.getOrCreateSuite(vscode.Uri.file(path)));
    if (suites.length) {
      await Promise.all(suites.map((suite) => this.loadSentences(suite)));
      const run = this.controller.createTestRun(new vscode.TestRunRequest(suites));
      for (const suite of suites) reportResults(run, listItems(suite.children), summary);
      run.end();
    }
    return summary;
  }

  dispose(): void {
    for (const disposable of [this.listeners, this.reloadTask, this.controller]) {
      disposable.dispose();
    }
  }

  private async discover(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(TEST_FILE_GLOB)) this.markStale(uri);
  }

  /** Returns the item of a test file, and creates it if there is none. */
  private getOrCreateSuite(uri: vscode.Uri): vscode.TestItem {
    const existing = this.controller.items.get(uri.fsPath);
    if (existing) return existing;
    const suite = this.controller.createTestItem(uri.fsPath, basename(uri.fsPath), uri);
    suite.description = dirname(vscode.workspace.asRelativePath(uri)).replace(/^\.$/, "");
    suite.canResolveChildren = true;
    this.controller.items.add(suite);
    return suite;
  }

  private markStale(uri: vscode.Uri): void {
    this.staleSuites.add(this.getOrCreateSuite(uri));
    this.reloadTask.schedule();
  }

  private async reloadStaleSuites(): Promise<void> {
    const suites = [...this.staleSuites];
    this.staleSuites.clear();
    for (const suite of suites) await this.loadSentences(suite);
  }

  /**
   * Loads a suite's sentences from its document symbols. An item's id comes from the sentence's
   * text, so the item keeps its result when lines move.
   */
  private async loadSentences(suite: vscode.TestItem): Promise<void> {
    const uri = vscode.Uri.file(suite.id);
    try {
      const occurrences = new Map<string, number>();
      const sentences = (await this.server.documentSymbols(uri)).map(({ name, range }) => {
        const repeats = occurrences.get(name) ?? 0;
        occurrences.set(name, repeats + 1);
        const id = `${repeats}:${name}`;
        const item = suite.children.get(id) ?? this.controller.createTestItem(id, name, uri);
        item.range = range;
        return item;
      });
      suite.children.replace(sentences);
      suite.error = undefined;
    } catch (error) {
      suite.error = errorMessage(error);
      this.staleSuites.add(suite);
    }
  }

  /** Runs the requested tests and, if given a tally, also measures their coverage. */
  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
    coverage?: CoverageTally,
  ) {
    const run = this.controller.createTestRun(request);
    const included = new Set(request.include ?? listItems(this.controller.items));
    const excluded = new Set(request.exclude);
    for (const suite of new Set([...included].map((item) => item.parent ?? item))) {
      if (excluded.has(suite) || token.isCancellationRequested) continue;
      await this.loadSentences(suite);
      const sentences = listItems(suite.children).filter(
        (item) => (included.has(suite) || included.has(item)) && !excluded.has(item),
      );
      for (const item of sentences) run.started(item);

      const [uri, live] = [vscode.Uri.file(suite.id), request.continuous ?? false];
      try {
        reportResults(run, sentences, await this.server.execute("test", uri, { live }, token));
        coverage?.add(await this.server.execute("coverage", uri, {}, token), sentences);
      } catch (error) {
        if (isCancellation(error)) break;
        const message = new vscode.TestMessage(errorMessage(error));
        for (const item of sentences.length ? sentences : [suite]) run.errored(item, message);
      }
    }
    coverage?.reportTo(run);
    run.end();
  }

  /** Runs the tests again after every change, until the continuous run is cancelled. */
  private runContinuously(request: vscode.TestRunRequest, token: vscode.CancellationToken): void {
    const { include, exclude, profile } = request;
    const runTask = new DebouncedTask(() =>
      this.run(new vscode.TestRunRequest(include, exclude, profile, true), token),
    );
    const listeners = vscode.Disposable.from(runTask, this.server.onDidChange(runTask.schedule));
    token.onCancellationRequested(() => void listeners.dispose());
    runTask.schedule();
  }
}

/** Marks each sentence's item as passed, failed or errored, according to the server's results. */
function reportResults(
  run: vscode.TestRun,
  sentences: vscode.TestItem[],
  summary: TestSummary,
): void {
  const locationKey = (path: string, line: number) => `${vscode.Uri.file(path).fsPath}:${line}`;
  const testResults = new Map(
    summary.sentences.map((result) => [locationKey(result.path, result.line), result]),
  );
  for (const item of sentences) {
    const { uri, range } = item;
    if (!uri || !range) continue;
    const testResult = testResults.get(locationKey(uri.fsPath, range.start.line + 1));
    if (!testResult) {
      run.errored(
        item,
        new vscode.TestMessage(summary.errors.join("\n") || "This sentence was not run."),
      );
    } else if (testResult.failure) {
      const reasons = [testResult.sentence, ...(testResult.reasons ?? []).map(formatReason)];
      run.appendOutput(`${reasons.join("\r\n  ")}\r\n`, undefined, item);
      run.failed(item, failureMessages(testResult, new vscode.Location(uri, range.start)));
    } else {
      run.passed(item);
    }
  }
}

/**
 * Returns the reason why a test failed and, if it lists results, their difference from the actual
 * ones. The editor shows the first message inline, and would show a difference as "a != b".
 */
function failureMessages(testResult: TestResult, location: vscode.Location): vscode.TestMessage[] {
  const { failure, accepted, expected, results, reasons = [] } = testResult;
  // For an accepted sentence, the reasons are the steps of a derivation, and none is the cause.
  const cause = accepted || results.length ? undefined : reasons[0]?.message;
  const headline = [failure, cause].filter(Boolean).join(": ");
  const messages = [
    new vscode.TestMessage([headline, "", ...reasons.map(formatReason)].join("\n")),
  ];
  if (expected) {
    // A test does not depend on the order of its results.
    const format = (listed: string[]) =>
      listed
        .toSorted()
        .map((result) => `=> ${result}\n`)
        .join("");
    messages.push(
      vscode.TestMessage.diff("Expected and actual results", format(expected), format(results)),
    );
  }
  return messages.map((message) => Object.assign(message, { location }));
}
