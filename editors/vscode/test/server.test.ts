/** End-to-end tests of how the extension finds, starts and restarts the server. */

import { expect } from "@playwright/test";
import { findExecutable } from "../src/executable";
import { test } from "./workbench";

/** A script for the workspace's `.venv` that records its process id and then runs the server. */
const WRAPPER = `#!/bin/sh
echo $$ >>"$(dirname "$0")/../started"
exec "${findExecutable("", []) ?? ""}" "$@"
`;

test("a missing or crashed server is reported, and can be restarted", async ({ code }) => {
  const restart = (message: string) => code.clickNotification(message, "Restart");
  const serverPids = () => code.read(".venv/started").trim().split("\n").map(Number);
  await code.launch("mois.grf", { path: "/usr/bin:/bin" });
  await expect(code.notification("needs its language server")).toContainText("Set Up");
  // Even on VS Code's very first start, the graph is in the graph editor and in no other tab.
  await expect(code.webview.getByRole("alert")).toContainText("needs its language server");
  await expect(code.page.locator(".tabs-container .tab")).toHaveCount(1);
  await code.open("clause.scsl");

  code.write(".venv/bin/grammar-ls", "#!/bin/sh\nexit 1\n", 0o755);
  await code.command("Grammar: Restart the Server");
  await expect(code.notification("could not start")).toContainText("--version");

  code.write(".venv/bin/grammar-ls", WRAPPER);
  await restart("could not start");

  for (const message of [
    "crashed and was restarted",
    "crashed and was restarted",
    "keeps crashing",
  ]) {
    await code.command("Notifications: Clear All Notifications");
    await code.command("Grammar: Compile");
    await expect(code.notification("Compiled clause.scsl")).toBeVisible();
    process.kill(serverPids().at(-1) ?? NaN, "SIGKILL");
    await expect(code.notification(message)).toBeVisible();
  }
  await restart("keeps crashing");
  await code.replace("clause.scsl", "= verb", "= vreb");
  await expect(code.editor("clause.scsl").locator(".squiggly-error")).toHaveCount(1);
  expect(serverPids()).toHaveLength(4);
});

test("an untrusted folder gets highlighting, and nothing runs until it is trusted", async ({
  code,
}) => {
  code.write(".venv/bin/grammar-ls", WRAPPER, 0o755);
  await code.launch("clause.scsl", { asksForTrust: true });
  const editor = code.editor("clause.scsl");
  await expect(editor.getByText("CHART", { exact: true })).toHaveCSS("color", "rgb(197, 134, 192)");

  await code.command("Grammar: Compile");
  const notification = code.notification("does not run in Restricted Mode");
  await expect(notification).toBeVisible();
  expect(() => code.read(".venv/started")).toThrow("ENOENT");

  await notification.getByRole("button", { name: "Manage Trust" }).click();
  await code.page.getByRole("button", { name: "Trust", exact: true }).click();
  await code.open("clause.scsl");
  await expect(code.codeLens("clause.scsl", "Compile")).toBeVisible();
  expect(code.read(".venv/started")).toMatch(/^\d+\n$/);
});
