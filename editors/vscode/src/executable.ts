/** Finds the server's executable. */

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";

export const SERVER_NAME = "grammar-ls";
const [BIN_FOLDER, EXECUTABLE_SUFFIX] =
  process.platform === "win32" ? ["Scripts", ".exe"] : ["bin", ""];

/**
 * Returns the path of the executable to run, or `undefined` if there is none.
 *
 * If `setting` is empty, this looks for grammar-ls in the workspace folders' virtual environments,
 * the active virtual or Conda environment, the PATH and pipx's folder, in that order. Otherwise it
 * looks only for what `setting` names, since a fallback could silently run another version.
 */
export function findExecutable(
  setting: string,
  folders: string[],
  environment = process.env,
): string | undefined {
  const searchPath = (environment.PATH ?? "").split(delimiter).filter(isAbsolute);
  if (setting) {
    const expanded = expandHome(setting).replace("${workspaceFolder}", ".");
    return isAbsolute(expanded)
      ? resolveExecutable(expanded)
      : findInFolders([...folders, ...searchPath], expanded);
  }

  // An editor that was started from the desktop often lacks pipx's folder on its PATH.
  const pipx = join(homedir(), ".local", "bin");
  return findInProject(folders, environment) ?? findInFolders([...searchPath, pipx], SERVER_NAME);
}

/** Returns the server in a workspace folder's virtual environment, or else in the active one. */
export function findInProject(folders: string[], environment = process.env): string | undefined {
  const prefixes = [
    ...folders.flatMap((folder) => [".venv", "venv"].map((name) => join(folder, name))),
    ...[environment.VIRTUAL_ENV, environment.CONDA_PREFIX].filter((prefix) => prefix !== undefined),
  ];
  return findInFolders(
    prefixes.map((prefix) => join(prefix, BIN_FOLDER)),
    SERVER_NAME,
  );
}

/** Returns the path that a program has in a virtual environment. */
export function programInEnvironment(prefix: string, name: string): string {
  return join(prefix, BIN_FOLDER, name + EXECUTABLE_SUFFIX);
}

/** Replaces the `~` at the start of a path with the home folder. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=[/\\])/, homedir());
}

/** Returns the first executable with this name in any of the folders. */
function findInFolders(folders: string[], name: string): string | undefined {
  return folders.map((folder) => resolveExecutable(resolve(folder, name))).find(Boolean);
}

/** Returns the path, with ".exe" added if Windows needs it, provided that it is an executable. */
function resolveExecutable(path: string): string | undefined {
  return [path, path + EXECUTABLE_SUFFIX].find((candidate) => {
    try {
      accessSync(candidate, constants.X_OK);
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}
