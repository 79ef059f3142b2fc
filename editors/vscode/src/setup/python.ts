/** Finds a Python that can run the server, and runs it. This module does not depend on VS Code. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const OLDEST_MINOR_VERSION = 11;
/** Names with a version are tried up to this one, for systems whose `python3` is too old. */
const NEWEST_NAMED_MINOR_VERSION = 16;
export const REQUIRED_PYTHON = `Python 3.${OLDEST_MINOR_VERSION} or later`;

/** This also runs in Python 2, so that an old Python can be named in the error message. */
const PROBE = "import json, sys; print(json.dumps([sys.executable] + list(sys.version_info[:2])))";
const PROBE_TIMEOUT_MS = 20_000;

/** What the user can do about a failed set-up, besides trying again. */
export type Remedy = "getPython" | "choosePython" | "readLog";

/** A failure of the set-up. Its message says what to do. */
export class SetUpError extends Error {
  constructor(
    message: string,
    readonly remedy: Remedy,
  ) {
    super(message);
  }
}

/** A program that ended with an error. */
export class ProgramError extends Error {
  constructor(readonly output: string[]) {
    super(output.findLast((line) => line.trim()) ?? "It gave no reason.");
  }
}

/** How to run a program. */
export interface RunOptions {
  /** A trusted folder, since Windows looks for a program there before it looks on the PATH. */
  cwd: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  timeout?: number;
  onLine?: (line: string) => void;
}

/** Runs a program without a shell, and returns its lines of output. Throws if it fails. */
export async function runProgram(
  program: string,
  args: string[],
  { onLine, ...options }: RunOptions,
): Promise<string[]> {
  const child = spawn(program, args, {
    ...options,
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  const output: string[] = [];
  for (const stream of [child.stdout, child.stderr]) {
    createInterface(stream).on("line", (line) => {
      output.push(line);
      onLine?.(line);
    });
  }
  await once(child, "close");
  if (child.exitCode !== 0) throw new ProgramError(output);
  return output;
}

/** Returns the commands that may start a recent Python on a platform, the most likely first. */
export function pythonCommands(platform: NodeJS.Platform): string[][] {
  // Python's installer for Windows puts only the launcher `py` on the PATH by default.
  if (platform === "win32") return [["py", "-3"], ["python"], ["python3"]];
  const names = ["python3"];
  for (let minor = NEWEST_NAMED_MINOR_VERSION; minor >= OLDEST_MINOR_VERSION; minor--) {
    names.push(`python3.${minor}`);
  }
  // On macOS, the `python3` of the system is an old one, or a stub that offers to install Xcode.
  const preferred =
    platform === "darwin"
      ? ["/Library/Frameworks/Python.framework/Versions/Current", "/opt/homebrew", "/usr/local"]
      : [];
  return [...preferred.map((prefix) => `${prefix}/bin/python3`), ...names, "python"].map((name) => [
    name,
  ]);
}

/**
 * Returns the path of a Python that is recent enough, or throws a `SetUpError`.
 *
 * @param chosen The value of `grammarLs.pythonPath`. Unless it is empty, no other is tried.
 */
export async function findPython(chosen: string, options: RunOptions): Promise<string> {
  let tooOld: string | undefined;
  for (const command of chosen ? [[chosen]] : pythonCommands(process.platform)) {
    options.signal?.throwIfAborted();
    const description = await probe(command, options);
    if (!description) continue;
    const [path, major, minor] = description;
    if (major === 3 && minor >= OLDEST_MINOR_VERSION) return path;
    tooOld ??= `${path} is Python ${major}.${minor}`;
  }
  if (chosen) {
    throw new SetUpError(
      `It needs ${REQUIRED_PYTHON}, but ${tooOld ?? `${chosen} does not run`}. Correct or clear the setting grammarLs.pythonPath.`,
      "choosePython",
    );
  }
  throw new SetUpError(
    `It needs ${REQUIRED_PYTHON}, but ${tooOld ?? "no Python was found"}. Install one and restart VS Code, or give its path in the setting grammarLs.pythonPath.`,
    "getPython",
  );
}

/** Returns a Python's path and version, or `undefined` if the command does not start one. */
async function probe(
  [program = "", ...args]: string[],
  options: RunOptions,
): Promise<[path: string, major: number, minor: number] | undefined> {
  try {
    const output = await runProgram(program, [...args, "-E", "-c", PROBE], {
      ...options,
      timeout: PROBE_TIMEOUT_MS,
    });
    return JSON.parse(output.find((line) => line.startsWith('["')) ?? "") as [
      string,
      number,
      number,
    ];
  } catch {
    return undefined;
  }
}
