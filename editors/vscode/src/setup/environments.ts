/**
 * The extension's private Python environments, in which it installs the server that it carries.
 *
 * An environment is never changed once it is complete. A new version of the server gets a new one,
 * so a failed or cancelled set-up breaks nothing, and several windows need no lock. This module does
 * not depend on VS Code.
 */

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { programInEnvironment, SERVER_NAME } from "../executable";
import { errorMessage } from "../format";
import { findPython, ProgramError, type RunOptions, runProgram, SetUpError } from "./python";

/** A file that is written once an environment is complete, and again each time that it is used. */
const MARKER = "last-used";
/** Another window may still run an older server, so that is removed only after this long. */
const KEEP_UNUSED_MS = 7 * 24 * 3600_000;
const FINGERPRINT_LENGTH = 10;

/** What to install, and how. */
export interface InstallOptions {
  /** The Python to use, or "" to look for one. */
  python: string;
  /** The URL of a proxy for pip, or "" to leave that to pip's own configuration. */
  proxy: string;
  signal: AbortSignal;
  /** Called with a phrase for each step. */
  onProgress: (message: string) => void;
  /** Called with each line that Python or pip prints. */
  onLine: (line: string) => void;
}

/** The folder of the private environments. */
export class PrivateEnvironments {
  /**
   * @param wheelFolder The folder that holds the wheels of the server and of pip.
   * @param extras The optional parts of the server to install, such as "postgres".
   */
  constructor(
    private readonly folder: string,
    private readonly wheelFolder: string,
    private readonly extras: string[],
  ) {}

  /** Returns whether any version of the server has been set up. */
  hasAny(): boolean {
    return this.listComplete().length > 0;
  }

  /** Returns the server's executable, if the version that the extension carries has been set up. */
  async useCurrent(): Promise<string | undefined> {
    const fingerprint = this.fingerprint();
    const current = this.listComplete().findLast((path) => basename(path).startsWith(fingerprint));
    return current && this.use(current);
  }

  /** Makes a new environment, and returns the server's executable. Throws a `SetUpError`. */
  async install(options: InstallOptions): Promise<string> {
    let environment: string | undefined;
    try {
      await mkdir(this.folder, { recursive: true });
      // The time makes the latest environment the last by name. Windows needs short paths.
      const name = `${this.fingerprint()}-${Date.now().toString(36)}-`;
      environment = await mkdtemp(join(this.folder, name));
      await this.populate(environment, options);
      return await this.use(environment);
    } catch (error) {
      if (environment) await remove(environment);
      throw explainFailure(error, this.folder);
    }
  }

  private async populate(environment: string, options: InstallOptions): Promise<void> {
    const { signal, onProgress, onLine, proxy } = options;
    const run: RunOptions = { cwd: this.folder, signal, onLine };
    onProgress("looking for Python");
    const python = await findPython(options.python, run);

    // Debian and Ubuntu ship Python without pip, so the extension carries its own.
    onProgress("creating an environment");
    await runProgram(python, ["-I", "-m", "venv", "--without-pip", environment], run);

    onProgress("fetching libraries");
    const server = this.wheel("grammar_ls") + (this.extras.length ? `[${this.extras.join()}]` : "");
    const flags = ["--no-user", "--no-input", "--disable-pip-version-check", "--progress-bar=off"];
    await runProgram(
      programInEnvironment(environment, "python"),
      ["-I", join(this.wheel("pip"), "pip"), "install", ...flags, "--only-binary=:all:", server],
      {
        ...run,
        env: { ...(proxy && { PIP_PROXY: proxy }), ...process.env },
        onLine: (line) => {
          onLine(line);
          const library = /^Collecting ([\w.-]+)/.exec(line)?.[1];
          if (library) onProgress(`fetching ${library}`);
          if (line.startsWith("Installing collected")) onProgress("installing");
        },
      },
    );

    onProgress("checking the server");
    await runProgram(programInEnvironment(environment, SERVER_NAME), ["--version"], run);
  }

  /** Marks an environment as used, removes those that are no longer, and returns its server. */
  private async use(environment: string): Promise<string> {
    await writeFile(join(environment, MARKER), "");
    for (const other of listFolder(this.folder)) void removeIfUnused(other);
    return programInEnvironment(environment, SERVER_NAME);
  }

  private listComplete(): string[] {
    return listFolder(this.folder).filter((path) => existsSync(join(path, MARKER)));
  }

  /** Identifies what is to be installed. Two builds of one version may differ, so it is a hash. */
  private fingerprint(): string {
    const hash = createHash("sha256").update(readFileSync(this.wheel("grammar_ls")));
    return hash.update(this.extras.toSorted().join()).digest("hex").slice(0, FINGERPRINT_LENGTH);
  }

  private wheel(project: string): string {
    const wheels = listFolder(this.wheelFolder);
    const wheel = wheels.find((path) => basename(path).startsWith(`${project}-`));
    if (wheel) return wheel;
    const message = `This build of the extension lacks the wheel of ${project}. Build it again with scripts/install-extension.`;
    throw new SetUpError(message, "readLog");
  }
}

/** Turns any failure of the set-up into one whose message says what to do. */
export function explainFailure(error: unknown, folder: string): SetUpError {
  if (error instanceof SetUpError) return error;
  const output = error instanceof ProgramError ? error.output.join("\n") : errorMessage(error);
  if (/ENOSPC|No space left|not enough space/.test(output)) {
    return new SetUpError(`The disk of ${folder} is full. Free 300 MB, and try again.`, "readLog");
  }
  if (/EACCES|EPERM|EROFS|Permission denied|Access is denied/.test(output)) {
    return new SetUpError(
      `Allow writing and running files in ${folder}, and try again.`,
      "readLog",
    );
  }
  if (/Retrying|(Connection|Proxy|SSL|Timeout)Error|Could not fetch URL/.test(output)) {
    const message =
      "Its libraries could not be downloaded. Check your connection and the setting http.proxy, and try again.";
    return new SetUpError(message, "readLog");
  }
  const library = /No matching distribution found for ([\w.-]+)/.exec(output)?.[1];
  if (library) {
    const message = `pip found no version of ${library} for this Python and this system. Check your connection and pip's configuration, or give another Python in the setting grammarLs.pythonPath.`;
    return new SetUpError(message, "choosePython");
  }
  return new SetUpError(`${errorMessage(error)} (The log has the details.)`, "readLog");
}

function listFolder(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.sort().map((name) => join(folder, name));
}

async function removeIfUnused(environment: string): Promise<void> {
  // An environment without a marker is being set up, or its set-up was interrupted.
  const marker = join(environment, MARKER);
  const stats = await stat(existsSync(marker) ? marker : environment).catch(() => undefined);
  if (stats && Date.now() - stats.mtimeMs > KEEP_UNUSED_MS) await remove(environment);
}

/** Removes an environment, its marker first. What Windows has locked is left for another time. */
async function remove(environment: string): Promise<void> {
  for (const path of [join(environment, MARKER), environment]) {
    await rm(path, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  }
}
