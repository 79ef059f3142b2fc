/** Decides which executable of the server to run, and sets one up, with progress, if need be. */

import * as vscode from "vscode";
import { expandHome, findExecutable, findInProject } from "../executable";
import { ACTIONS, ServerUnavailableError } from "../notifications";
import { explainFailure, PrivateEnvironments } from "./environments";
import { REQUIRED_PYTHON, type Remedy } from "./python";

const REMEDY_ACTIONS: Record<Remedy, vscode.Command[]> = {
  getPython: [ACTIONS.getPython, ACTIONS.choosePython],
  choosePython: [ACTIONS.choosePython, ACTIONS.showLog],
  readLog: [ACTIONS.showLog],
};

/** An executable of the server. A private one is in an environment that the extension made. */
export interface ServerExecutable {
  path: string;
  isPrivate: boolean;
}

/** Finds the server. Each method throws a `ServerUnavailableError` if it cannot provide one. */
export class ServerLocator {
  private setUpInProgress: AbortController | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  get isSettingUp(): boolean {
    return this.setUpInProgress !== undefined;
  }

  /**
   * Returns the server that the settings name, or else the project's own, the private one, or the
   * one on the PATH. A private server that an earlier version of the extension set up is renewed.
   */
  async locate(): Promise<ServerExecutable> {
    const installed = this.findInstalled();
    if (installed) return { path: installed, isPrivate: false };
    const environments = this.environments();
    if (!environments.hasAny()) {
      const message = `grammar-ls needs its language server. "Grammar: Set Up the Server" installs it in a private folder. That needs ${REQUIRED_PYTHON}, and downloads about 40 MB.`;
      throw new ServerUnavailableError(message, [ACTIONS.setUp, ACTIONS.chooseServer]);
    }
    const path = (await environments.useCurrent()) ?? (await this.setUp("Updating grammar-ls"));
    return { path, isPrivate: true };
  }

  /** Returns whether `locate` has a server to return, so that none needs to be set up. */
  canLocate(): boolean {
    return this.findInstalled() !== undefined || this.environments().hasAny();
  }

  /** Returns the server that the user has installed, unless the private one takes precedence. */
  private findInstalled(): string | undefined {
    requireTrust();
    const setting = readSetting("serverPath");
    const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
    if (!setting && this.environments().hasAny()) return findInProject(folders);
    const executable = findExecutable(setting, folders);
    if (executable || !setting) return executable;
    const message = `grammar-ls was not found at "${setting}". Correct or clear the setting grammarLs.serverPath.`;
    throw new ServerUnavailableError(message, [ACTIONS.chooseServer, ACTIONS.restart]);
  }

  /** Installs a private server, with its progress under a title, and returns its executable. */
  async setUp(title: string): Promise<string> {
    requireTrust();
    const controller = (this.setUpInProgress = new AbortController());
    const location = vscode.ProgressLocation.Notification;
    try {
      return await vscode.window.withProgress(
        { title, location, cancellable: true },
        (progress, token) => {
          token.onCancellationRequested(() => controller.abort());
          return this.environments().install({
            python: expandHome(readSetting("pythonPath")),
            proxy: vscode.workspace.getConfiguration("http").get("proxy", ""),
            signal: controller.signal,
            onProgress: (message) => progress.report({ message }),
            onLine: (line) => this.log.info(line),
          });
        },
      );
    } catch (error) {
      if (controller.signal.aborted) {
        throw new ServerUnavailableError("The set-up of grammar-ls was cancelled.", [
          ACTIONS.setUpAgain,
        ]);
      }
      const { message, remedy } = explainFailure(error, this.context.globalStorageUri.fsPath);
      throw new ServerUnavailableError(`grammar-ls could not be set up. ${message}`, [
        ACTIONS.setUpAgain,
        ...REMEDY_ACTIONS[remedy],
      ]);
    } finally {
      this.setUpInProgress = undefined;
    }
  }

  /** Cancels a set-up that is in progress. */
  dispose(): void {
    this.setUpInProgress?.abort();
  }

  private environments(): PrivateEnvironments {
    return new PrivateEnvironments(
      vscode.Uri.joinPath(this.context.globalStorageUri, "env").fsPath,
      this.context.asAbsolutePath("dist/wheels"),
      vscode.workspace.getConfiguration("grammarLs").get<string[]>("extras", []),
    );
  }
}

function readSetting(name: string): string {
  return vscode.workspace.getConfiguration("grammarLs").get(name, "").trim();
}

function requireTrust(): void {
  if (vscode.workspace.isTrusted) return;
  const message = "grammar-ls does not run in Restricted Mode. Trust this folder to start it.";
  throw new ServerUnavailableError(message, [ACTIONS.trust]);
}
