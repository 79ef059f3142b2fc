/** Finding the server's program. */

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";

const PROGRAM = "grammar-ls";
const [SCRIPTS, SUFFIX] = process.platform === "win32" ? ["Scripts", ".exe"] : ["bin", ""];

/** A setting that names no program is not passed over, since another version would then run. */
export function locateServer(
  setting: string,
  folders: string[],
  environment = process.env,
): string | undefined {
  const path = (environment.PATH ?? "").split(delimiter).filter(isAbsolute);
  if (setting) {
    const named = setting.replace(/^~(?=[/\\])/, homedir()).replace("${workspaceFolder}", ".");
    return isAbsolute(named) ? programAt(named) : firstIn([...folders, ...path], named);
  }

  const environments = [
    ...folders.flatMap((folder) => [".venv", "venv"].map((name) => join(folder, name))),
    ...[environment.VIRTUAL_ENV, environment.CONDA_PREFIX].filter((each) => each !== undefined),
  ];
  // An editor that was started from the desktop often lacks pipx's folder on its path.
  const pipx = join(homedir(), ".local", "bin");
  return firstIn([...environments.map((each) => join(each, SCRIPTS)), ...path, pipx], PROGRAM);
}

function firstIn(folders: string[], name: string): string | undefined {
  return folders.map((folder) => programAt(resolve(folder, name))).find(Boolean);
}

function programAt(path: string): string | undefined {
  return [path, path + SUFFIX].find((each) => {
    try {
      accessSync(each, constants.X_OK);
      return statSync(each).isFile();
    } catch {
      return false;
    }
  });
}
