/** Manages the server's lifecycle, and sends it requests. */

import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import {
  type CodeAction,
  CodeActionKind,
  CodeActionRequest,
  DocumentOnTypeFormattingRequest,
  DocumentSymbolRequest,
  ExecuteCommandRequest,
  HoverRequest,
  MarkupContent,
} from "vscode-languageclient/node";
import { GrammarClient } from "./client";
import { GRAMMAR_LANGUAGES } from "./documents";
import { errorMessage } from "./format";
import { ACTIONS, offer, runAction, ServerUnavailableError, showError } from "./notifications";
import { toRange } from "./panel";
import type { Gesture, Range, ServerCommands } from "./protocol";
import { applyServerEdit } from "./serverEdits";
import { type ServerExecutable, ServerLocator } from "./setup/locator";

const STARTUP_TIMEOUT_MS = 60_000;
/** After this many crashes within `CRASH_WINDOW_MS`, the server is not restarted automatically. */
const MAX_CRASHES = 3;
const CRASH_WINDOW_MS = 3 * 60_000;
const RESTARTING_SETTINGS = ["serverPath", "pythonPath", "extras"];

/**
 * Owns the language client. It starts the server on demand, restarts it after a crash, shows its
 * state in a language status item, and offers typed wrappers for its requests.
 */
export class ServerManager {
  readonly log = vscode.window.createOutputChannel("grammar-ls", { log: true });
  private readonly status = vscode.languages.createLanguageStatusItem(
    "grammar-ls",
    GRAMMAR_LANGUAGES,
  );
  private readonly changeEmitter = new vscode.EventEmitter<void>();
  /** Fires when results may have changed: diagnostics arrived, or the server started or failed. */
  readonly onDidChange = this.changeEmitter.event;
  private client: Promise<GrammarClient> | undefined;
  private crashTimes: number[] = [];
  private readonly locator: ServerLocator;

  constructor(context: vscode.ExtensionContext) {
    this.locator = new ServerLocator(context, this.log);
  }

  /** Starts the server, unless a start has already been attempted. */
  start(): void {
    void this.getClient();
  }

  async restart(): Promise<void> {
    await this.stop();
    this.start();
  }

  /** Installs the server privately and starts it. Unless `force` is set, one that works will do. */
  async setUp({ force }: { force: boolean }): Promise<void> {
    if (this.locator.isSettingUp) return;
    if (!force && this.locator.canLocate()) {
      await this.restart();
      await this.client?.then(
        () => offer("grammar-ls is installed already, and is running.", ACTIONS.setUpAgain),
        () => undefined,
      );
      return;
    }
    const stopped = this.stop();
    const installed = this.locator.setUp("Setting up grammar-ls");
    const client = Promise.all([installed, stopped]).then(() => this.launch());
    await this.setClient(client).then(
      () => offer("grammar-ls is ready.", ACTIONS.getStarted),
      () => undefined,
    );
  }

  /** Restarts the server, unless nothing has needed it yet. */
  async restartIfStarted(): Promise<void> {
    if (this.client) await this.restart();
  }

  /** Applies a change of settings, by restarting the server or by sending it the new values. */
  async applyConfiguration(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (RESTARTING_SETTINGS.some((name) => change.affectsConfiguration(`grammarLs.${name}`))) {
      await this.restartIfStarted();
    } else if (change.affectsConfiguration("grammarLs")) {
      await (await this.client?.catch(() => undefined))?.sendSettings();
    }
  }

  /** Runs one of the server's `grammarLs.*` commands on a file, and returns its result. */
  async execute<Name extends keyof ServerCommands>(
    name: Name,
    uri: vscode.Uri,
    args: Parameters<ServerCommands[Name]>[0],
    token?: vscode.CancellationToken,
  ): Promise<ReturnType<ServerCommands[Name]>> {
    const client = await this.getClient();
    const request = {
      command: `grammarLs.${name}`,
      arguments: [{ uri: uri.toString(), ...args }],
    };
    const result: unknown = await client.sendRequest(ExecuteCommandRequest.type, request, token);
    return result as ReturnType<ServerCommands[Name]>;
  }

  /** Returns the document symbols of a file, which need not be open. */
  async documentSymbols(uri: vscode.Uri): Promise<vscode.DocumentSymbol[]> {
    const client = await this.getClient();
    const textDocument = { uri: uri.toString() };
    const symbols = await client.sendRequest(DocumentSymbolRequest.type, { textDocument });
    return client.protocol2CodeConverter.asDocumentSymbols(
      (symbols ?? []).flatMap((symbol) => ("range" in symbol ? [symbol] : [])),
    );
  }

  /** Returns the test sentence at the cursor, if the editor shows a test file. */
  async testSentenceAt({ document, selection }: vscode.TextEditor): Promise<string | undefined> {
    if (document.languageId !== "gtest") return undefined;
    const sentences = await this.documentSymbols(document.uri);
    const symbol = sentences.find(
      ({ range }) =>
        range.start.line <= selection.active.line && selection.active.line <= range.end.line,
    );
    return symbol && document.getText(symbol.selectionRange).replace(/^\\/, "");
  }

  /** Returns the server's description of the first rule that is defined in a range, as Markdown. */
  async describeRule(uri: vscode.Uri, range: Range): Promise<string> {
    const client = await this.getClient();
    const flatten = (symbols: vscode.DocumentSymbol[]): vscode.DocumentSymbol[] =>
      symbols.flatMap((symbol) => [symbol, ...flatten(symbol.children)]);
    const name = flatten(await this.documentSymbols(uri)).find((symbol) =>
      toRange(range).contains(symbol.selectionRange),
    );
    const { line, character } = name?.selectionRange.start ?? range.start;
    const params = { textDocument: { uri: uri.toString() }, position: { line, character } };
    const contents = (await client.sendRequest(HoverRequest.type, params))?.contents;
    return MarkupContent.is(contents) ? contents.value : "";
  }

  /** Returns what closes the construct that was opened by typing `>` just before a position. */
  async closingText(document: vscode.TextDocument, position: vscode.Position): Promise<string> {
    const client = await this.getClient();
    const edits = await client.sendRequest(DocumentOnTypeFormattingRequest.type, {
      ...client.code2ProtocolConverter.asTextDocumentPositionParams(document, position),
      ch: ">",
      options: { tabSize: 2, insertSpaces: true },
    });
    return edits?.[0]?.newText ?? "";
  }

  /** Returns the quick fixes of the diagnostics in a range. */
  async quickFixes(uri: vscode.Uri, { start, end }: Range): Promise<CodeAction[]> {
    const client = await this.getClient();
    const actions = await client.sendRequest(CodeActionRequest.type, {
      textDocument: { uri: uri.toString() },
      range: client.code2ProtocolConverter.asRange(toRange({ start, end })),
      context: { diagnostics: [], only: [CodeActionKind.QuickFix] },
    });
    return (actions ?? []).filter((action): action is CodeAction => "edit" in action);
  }

  /** Asks the server for the text edit that a gesture in a picture stands for, and applies it. */
  async applyGesture(uri: vscode.Uri, gesture: Gesture): Promise<void> {
    await applyServerEdit(await this.execute("edit", uri, gesture), uri);
  }

  async dispose(): Promise<void> {
    this.locator.dispose();
    await this.stop();
    for (const disposable of [this.status, this.changeEmitter, this.log]) disposable.dispose();
  }

  /** Returns the client, and starts the server first if no start has been attempted. */
  private getClient(): Promise<GrammarClient> {
    return this.client ?? this.setClient(this.launch());
  }

  /** Makes this the current client, and updates the status item once it has started or failed. */
  private setClient(client: Promise<GrammarClient>): Promise<GrammarClient> {
    this.client = client;
    const updateStatus = (
      detail: string,
      command: vscode.Command | undefined,
      severity: vscode.LanguageStatusSeverity,
    ) => {
      Object.assign(this.status, { text: "grammar-ls", detail, command, severity });
      const isRunning = severity === vscode.LanguageStatusSeverity.Information;
      void vscode.commands.executeCommand("setContext", "grammar-ls.isServerRunning", isRunning);
      this.changeEmitter.fire();
    };
    client.then(
      () => updateStatus("running", ACTIONS.showLog, vscode.LanguageStatusSeverity.Information),
      (error: unknown) => {
        const action = error instanceof ServerUnavailableError ? error.actions[0] : ACTIONS.restart;
        updateStatus(errorMessage(error), action, vscode.LanguageStatusSeverity.Error);
        // A user who has chosen Restricted Mode does not need a notification about it.
        if (vscode.workspace.isTrusted) void showError(error);
      },
    );
    return client;
  }

  private async launch(): Promise<GrammarClient> {
    const executable = await this.locator.locate();
    this.log.info(`Starting ${executable.path}`);
    const client = new GrammarClient(executable.path, this.log, {
      onDiagnostics: () => this.changeEmitter.fire(),
      // The old client must finish cleaning up before a new one registers the same commands.
      onCrash: () => setImmediate(() => this.handleCrash()),
    });
    try {
      await Promise.race([client.start(), startupTimeout()]);
    } catch {
      client.dispose().catch(() => undefined);
      throw startupError(executable);
    }
    return client;
  }

  /** Restarts the server after a crash, unless it has crashed too often. */
  private handleCrash(): void {
    const now = Date.now();
    this.crashTimes = [...this.crashTimes.filter((time) => now - time < CRASH_WINDOW_MS), now];
    if (this.crashTimes.length < MAX_CRASHES) {
      this.client = undefined;
      this.start();
      const message = "grammar-ls crashed and was restarted. Its log may say why.";
      void vscode.window.showWarningMessage(message, ACTIONS.showLog).then(runAction);
    } else {
      this.crashTimes = [];
      const message = "grammar-ls keeps crashing. Look in its log for the cause, and restart it.";
      void this.setClient(
        Promise.reject(new ServerUnavailableError(message, [ACTIONS.restart, ACTIONS.showLog])),
      );
    }
  }

  private async stop(): Promise<void> {
    const stopped = this.client;
    try {
      await (await stopped)?.dispose();
    } catch (error) {
      this.log.warn(errorMessage(error));
    }
    if (this.client === stopped) this.client = undefined;
  }
}

/**
 * Rejects when the startup timeout expires. An executable that is not the server might never
 * respond, and would then block every restart.
 */
async function startupTimeout(): Promise<never> {
  await setTimeout(STARTUP_TIMEOUT_MS, undefined, { ref: false });
  throw new Error("the server did not respond");
}

function startupError({ path, isPrivate }: ServerExecutable): ServerUnavailableError {
  if (isPrivate) {
    const message =
      "grammar-ls could not start. If Python has been updated or removed, set it up again.";
    return new ServerUnavailableError(message, [ACTIONS.setUpAgain, ACTIONS.showLog]);
  }
  const message = `grammar-ls could not start. Check that "${path} --version" works, and restart it.`;
  const actions = [ACTIONS.restart, ACTIONS.showLog, ACTIONS.chooseServer];
  return new ServerUnavailableError(message, actions);
}
