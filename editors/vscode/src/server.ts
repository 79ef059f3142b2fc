/** Manages the server's lifecycle, and sends it requests. */

import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import {
  type CodeAction,
  CodeActionKind,
  CodeActionRequest,
  DocumentSymbolRequest,
  ExecuteCommandRequest,
  HoverRequest,
  MarkupContent,
} from "vscode-languageclient/node";
import { GrammarClient } from "./client";
import { GRAMMAR_LANGUAGES } from "./documents";
import { findExecutable } from "./executable";
import { errorMessage } from "./format";
import { toRange } from "./panel";
import type { Gesture, Range, ServerCommands } from "./protocol";
import { applyServerEdit } from "./serverEdits";

const STARTUP_TIMEOUT_MS = 60_000;
/** After this many crashes within `CRASH_WINDOW_MS`, the server is not restarted automatically. */
const MAX_CRASHES = 3;
const CRASH_WINDOW_MS = 3 * 60_000;

const RESTART = { title: "Restart", command: "grammar-ls.restart" };
const SHOW_LOG = { title: "Show Log", command: "grammar-ls.showLog" };
const TRUST = { title: "Manage Trust", command: "workbench.trust.manage" };
const SETTINGS = {
  title: "Open Settings",
  command: "workbench.action.openSettings",
  arguments: ["grammarLs.serverPath"],
};

/** An error that says why the server is not running, with commands that may fix the problem. */
class ServerUnavailableError extends Error {
  constructor(
    message: string,
    readonly actions: vscode.Command[],
  ) {
    super(message);
  }
}

/** Shows an error notification, with a button for each action that may fix the problem. */
export async function showError(error: unknown): Promise<void> {
  const actions = error instanceof ServerUnavailableError ? error.actions : [];
  await runAction(await vscode.window.showErrorMessage(errorMessage(error), ...actions));
}

/** Runs the command of the notification button that the user clicked, if any. */
async function runAction(action: vscode.Command | undefined): Promise<void> {
  const args: unknown[] = action?.arguments ?? [];
  if (action) await vscode.commands.executeCommand(action.command, ...args);
}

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

  /** Starts the server, unless a start has already been attempted. */
  start(): void {
    void this.getClient();
  }

  async restart(): Promise<void> {
    await this.stop();
    this.start();
  }

  /** Restarts the server, unless nothing has needed it yet. */
  async restartIfStarted(): Promise<void> {
    if (this.client) await this.restart();
  }

  /** Applies a change of settings, by restarting the server or by sending it the new values. */
  async applyConfiguration(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (change.affectsConfiguration("grammarLs.serverPath")) {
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
      severity: number,
    ) => {
      Object.assign(this.status, { text: "grammar-ls", detail, command, severity });
      this.changeEmitter.fire();
    };
    client.then(
      () => updateStatus("running", SHOW_LOG, vscode.LanguageStatusSeverity.Information),
      (error: unknown) => {
        const action = error instanceof ServerUnavailableError ? error.actions[0] : RESTART;
        updateStatus(errorMessage(error), action, vscode.LanguageStatusSeverity.Error);
        // A user who has chosen Restricted Mode does not need a notification about it.
        if (vscode.workspace.isTrusted) void showError(error);
      },
    );
    return client;
  }

  private async launch(): Promise<GrammarClient> {
    const executable = requireExecutable();
    this.log.info(`Starting ${executable}`);
    const client = new GrammarClient(executable, this.log, {
      onDiagnostics: () => this.changeEmitter.fire(),
      // The old client must finish cleaning up before a new one registers the same commands.
      onCrash: () => setImmediate(() => this.handleCrash()),
    });
    try {
      await Promise.race([client.start(), startupTimeout()]);
    } catch {
      client.dispose().catch(() => undefined);
      const message = `grammar-ls could not start. Check that "${executable} --version" works, and restart it.`;
      throw new ServerUnavailableError(message, [RESTART, SHOW_LOG, SETTINGS]);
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
      void vscode.window.showWarningMessage(message, SHOW_LOG).then(runAction);
    } else {
      this.crashTimes = [];
      const message = "grammar-ls keeps crashing. Look in its log for the cause, and restart it.";
      void this.setClient(Promise.reject(new ServerUnavailableError(message, [RESTART, SHOW_LOG])));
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

/** Returns the server's executable, and throws if it is missing or the workspace is untrusted. */
function requireExecutable(): string {
  if (!vscode.workspace.isTrusted) {
    const message = "grammar-ls does not run in Restricted Mode. Trust this folder to start it.";
    throw new ServerUnavailableError(message, [TRUST]);
  }
  const setting = vscode.workspace.getConfiguration("grammarLs").get("serverPath", "").trim();
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const executable = findExecutable(setting, folders);
  if (executable) return executable;

  const message = setting
    ? `grammar-ls was not found at "${setting}". Correct or clear the setting grammarLs.serverPath.`
    : 'grammar-ls was not found. Run "pipx install ." in a copy of its source code and restart the server, or set grammarLs.serverPath.';
  throw new ServerUnavailableError(message, setting ? [SETTINGS, RESTART] : [RESTART, SETTINGS]);
}
