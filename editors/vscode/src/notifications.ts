/** Notifications whose buttons run commands. */

import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { errorMessage } from "./format";

const openSetting = (title: string, name: string) => ({
  title,
  command: "workbench.action.openSettings",
  arguments: [`grammarLs.${name}`],
});

/** The buttons that notifications offer. */
export const ACTIONS = {
  restart: { title: "Restart", command: "grammar-ls.restart" },
  showLog: { title: "Show Log", command: "grammar-ls.showLog" },
  trust: { title: "Manage Trust", command: "workbench.trust.manage" },
  setUp: { title: "Set Up", command: "grammar-ls.setUp" },
  setUpAgain: { title: "Set Up Again", command: "grammar-ls.setUp", arguments: ["force"] },
  getStarted: { title: "Get Started", command: "grammar-ls.getStarted" },
  chooseServer: openSetting("Open Settings", "serverPath"),
  choosePython: openSetting("Choose Python", "pythonPath"),
  getPython: {
    title: "Get Python",
    command: "vscode.open",
    arguments: [vscode.Uri.parse("https://www.python.org/downloads/")],
  },
} satisfies Record<string, vscode.Command>;

/** An error that says why the server is not running, with commands that may fix the problem. */
export class ServerUnavailableError extends Error {
  constructor(
    message: string,
    readonly actions: vscode.Command[],
  ) {
    super(message);
  }
}

/** Returns whether a request failed because it was cancelled, which needs no notification. */
export function isCancellation(error: unknown): boolean {
  return (
    error instanceof vscode.CancellationError ||
    (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled)
  );
}

/** Shows an error notification, with a button for each action that may fix the problem. */
export async function showError(error: unknown): Promise<void> {
  const actions = error instanceof ServerUnavailableError ? error.actions : [];
  await runAction(await vscode.window.showErrorMessage(errorMessage(error), ...actions));
}

/** Shows an informative notification with one button. */
export function offer(message: string, action: vscode.Command): void {
  void vscode.window.showInformationMessage(message, action).then(runAction);
}

/** Runs the command of the notification button that the user clicked, if any. */
export async function runAction(action: vscode.Command | undefined): Promise<void> {
  const args: unknown[] = action?.arguments ?? [];
  if (action) await vscode.commands.executeCommand(action.command, ...args);
}
