/** Keeping the server running, and saying what to do when it is not. */

import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import {
  DocumentSymbolRequest,
  ExecuteCommandRequest,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import { Client } from "./client";
import { OWN_LANGUAGES } from "./documents";
import { locateServer } from "./locate";
import type { Commands, Gesture } from "./protocol";
import { messageOf } from "./wording";

const PATIENCE_MS = 60_000;
const MOST_CRASHES = 3;
const CRASH_MEMORY_MS = 3 * 60_000;

const RESTART = { title: "Restart", command: "grammar-ls.restart" };
const SHOW_LOG = { title: "Show Log", command: "grammar-ls.showLog" };
const TRUST = { title: "Manage Trust", command: "workbench.trust.manage" };
const SETTINGS = {
  title: "Open Settings",
  command: "workbench.action.openSettings",
  arguments: ["grammarLs.serverPath"],
};

/** Why there is no server, and the ways out. */
class Unavailable extends Error {
  constructor(
    message: string,
    readonly remedies: vscode.Command[],
  ) {
    super(message);
  }
}

export async function showFailure(failure: unknown): Promise<void> {
  const remedies = failure instanceof Unavailable ? failure.remedies : [];
  await follow(await vscode.window.showErrorMessage(messageOf(failure), ...remedies));
}

async function follow(remedy: vscode.Command | undefined): Promise<void> {
  const given: unknown[] = remedy?.arguments ?? [];
  if (remedy) await vscode.commands.executeCommand(remedy.command, ...given);
}

export class Server {
  readonly log = vscode.window.createOutputChannel("grammar-ls", { log: true });
  private readonly status = vscode.languages.createLanguageStatusItem("grammar-ls", OWN_LANGUAGES);
  private readonly changes = new vscode.EventEmitter<void>();
  /** Fires when a run might give something new: a file was checked, or the server came or went. */
  readonly onDidChange = this.changes.event;
  private client: Promise<Client> | undefined;
  private crashes: number[] = [];

  /** Starts it, unless that has been tried. */
  start(): void {
    void this.running();
  }

  async restart(): Promise<void> {
    await this.stop();
    this.start();
  }

  /** After a change of circumstances. A server that nothing has needed yet is left alone. */
  async refresh(): Promise<void> {
    if (this.client) await this.restart();
  }

  async configure(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (change.affectsConfiguration("grammarLs.serverPath")) {
      await this.refresh();
    } else if (change.affectsConfiguration("grammarLs.checkOn")) {
      await (await this.client?.catch(() => undefined))?.sendSettings();
    }
  }

  async execute<Name extends keyof Commands>(
    name: Name,
    uri: vscode.Uri,
    given: Parameters<Commands[Name]>[0],
    token?: vscode.CancellationToken,
  ): Promise<ReturnType<Commands[Name]>> {
    const client = await this.running();
    const request = {
      command: `grammarLs.${name}`,
      arguments: [{ uri: uri.toString(), ...given }],
    };
    const result: unknown = await client.sendRequest(ExecuteCommandRequest.type, request, token);
    return result as ReturnType<Commands[Name]>;
  }

  /** The outline of a file, which need not be open. */
  async outline(uri: vscode.Uri): Promise<vscode.DocumentSymbol[]> {
    const client = await this.running();
    const textDocument = { uri: uri.toString() };
    const symbols = await client.sendRequest(DocumentSymbolRequest.type, { textDocument });
    return client.protocol2CodeConverter.asDocumentSymbols(
      (symbols ?? []).flatMap((each) => ("range" in each ? [each] : [])),
    );
  }

  /** The sentence that the cursor is in, if the editor has a test file. */
  async testSentenceAt({ document, selection }: vscode.TextEditor): Promise<string | undefined> {
    if (document.languageId !== "gtest") return undefined;
    const sentences = await this.outline(document.uri);
    const found = sentences.find(
      ({ range }) =>
        range.start.line <= selection.active.line && selection.active.line <= range.end.line,
    );
    return found && document.getText(found.selectionRange).replace(/^\\/, "");
  }

  /** Carries out a gesture in a picture, as an edit of the text. */
  async edit(uri: vscode.Uri, gesture: Gesture): Promise<void> {
    const client = await this.running();
    const request = { command: "grammarLs.edit", arguments: [{ uri: uri.toString(), ...gesture }] };
    const edit = (await client.sendRequest(ExecuteCommandRequest.type, request)) as WorkspaceEdit;
    await vscode.workspace.applyEdit(await client.protocol2CodeConverter.asWorkspaceEdit(edit));
  }

  async dispose(): Promise<void> {
    await this.stop();
    for (const each of [this.status, this.changes, this.log]) each.dispose();
  }

  private running(): Promise<Client> {
    return this.client ?? this.become(this.launch());
  }

  private become(client: Promise<Client>): Promise<Client> {
    this.client = client;
    const report = (detail: string, command: vscode.Command | undefined, severity: number) => {
      Object.assign(this.status, { text: "grammar-ls", detail, command, severity });
      this.changes.fire();
    };
    client.then(
      () => report("running", SHOW_LOG, vscode.LanguageStatusSeverity.Information),
      (failure: unknown) => {
        const remedy = failure instanceof Unavailable ? failure.remedies[0] : RESTART;
        report(messageOf(failure), remedy, vscode.LanguageStatusSeverity.Error);
        // Whoever has chosen Restricted Mode needs no pop-up about it.
        if (vscode.workspace.isTrusted) void showFailure(failure);
      },
    );
    return client;
  }

  private async launch(): Promise<Client> {
    const program = findProgram();
    this.log.info(`Starting ${program}`);
    const client = new Client(program, this.log, {
      checked: () => this.changes.fire(),
      // The client must finish clearing up before another registers the same commands.
      crashed: () => setImmediate(() => this.recover()),
    });
    try {
      await Promise.race([client.start(), silence()]);
    } catch {
      client.dispose().catch(() => undefined);
      const message = `grammar-ls could not start. Check that "${program} --version" works, and restart it.`;
      throw new Unavailable(message, [RESTART, SHOW_LOG, SETTINGS]);
    }
    return client;
  }

  private recover(): void {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((then) => now - then < CRASH_MEMORY_MS), now];
    if (this.crashes.length < MOST_CRASHES) {
      this.client = undefined;
      this.start();
      const message = "grammar-ls crashed and was restarted. Its log may say why.";
      void vscode.window.showWarningMessage(message, SHOW_LOG).then(follow);
    } else {
      this.crashes = [];
      const message = "grammar-ls keeps crashing. Look in its log for the cause, and restart it.";
      void this.become(Promise.reject(new Unavailable(message, [RESTART, SHOW_LOG])));
    }
  }

  private async stop(): Promise<void> {
    const stopped = this.client;
    try {
      await (await stopped)?.dispose();
    } catch (failure) {
      this.log.warn(messageOf(failure));
    }
    if (this.client === stopped) this.client = undefined;
  }
}

/** A program that is not the server may never answer, and would then block every restart. */
async function silence(): Promise<never> {
  await setTimeout(PATIENCE_MS, undefined, { ref: false });
  throw new Error("no answer");
}

function findProgram(): string {
  if (!vscode.workspace.isTrusted) {
    const message = "grammar-ls does not run in Restricted Mode. Trust this folder to start it.";
    throw new Unavailable(message, [TRUST]);
  }
  const setting = vscode.workspace.getConfiguration("grammarLs").get("serverPath", "").trim();
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const program = locateServer(setting, folders);
  if (program) return program;

  const message = setting
    ? `grammar-ls was not found at "${setting}". Correct or clear the setting grammarLs.serverPath.`
    : 'grammar-ls was not found. Run "pipx install ." in a copy of its source and restart it, or set grammarLs.serverPath.';
  throw new Unavailable(message, setting ? [SETTINGS, RESTART] : [RESTART, SETTINGS]);
}
