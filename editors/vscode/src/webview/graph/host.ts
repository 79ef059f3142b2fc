/** The webview's connection to the extension, and the state that survives a reload. */

import type { FromGraph, Point, Queries, Request } from "../../graph/protocol";

/** What is restored when VS Code restarts. */
export interface SavedState {
  scale?: Point;
  camera?: Point & { zoom: number };
  sentence?: string;
}

const vscode = acquireVsCodeApi<SavedState>();
const awaitedAnswers = new Map<number, (answer: unknown) => void>();
let lastSerial = 0;

export function send(message: FromGraph): void {
  vscode.postMessage(message);
}

/** Adds a request to the extension's queue, and returns the number that its completion will have. */
export function request(request: Request): number {
  send({ kind: "request", serial: ++lastSerial, request });
  return lastSerial;
}

/** Asks the extension a question. The answer is `undefined` if the server could not give one. */
export function ask<Name extends keyof Queries>(
  name: Name,
  args: Parameters<Queries[Name]>[0],
): Promise<ReturnType<Queries[Name]> | undefined> {
  send({ kind: "query", serial: ++lastSerial, name, args });
  return new Promise((resolve) => awaitedAnswers.set(lastSerial, resolve as () => void));
}

export function receiveAnswer(serial: number, answer: unknown): void {
  awaitedAnswers.get(serial)?.(answer);
  awaitedAnswers.delete(serial);
}

export function savedState(): SavedState {
  return vscode.getState() ?? {};
}

export function saveState(changes: SavedState): void {
  vscode.setState({ ...savedState(), ...changes });
}
