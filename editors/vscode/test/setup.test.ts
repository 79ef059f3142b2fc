/** Tests of the private server that the extension sets up, and of the way from there to a test. */

import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { test as unitTest, expect } from "@playwright/test";
import { PrivateEnvironments } from "../src/setup/environments";
import { buildAndTestGraph, GraphEditorPage } from "./graphEditor";
import { ROOT, test } from "./workbench";

/** `scripts/test-editors` fills these folders: one has a Python, and the other the libraries for it. */
const TOOL_PROGRAMS = join(ROOT, "editors/.cache/tools/bin");
const LIBRARY_WHEELS = join(ROOT, "editors/.cache/wheels");
const CARRIED_WHEELS = join(ROOT, "editors/vscode/dist/wheels");
const PYTHON = join(TOOL_PROGRAMS, "python3");

test("from an empty folder and no server, one click leads to a graph that is built and tested", async ({
  code,
}) => {
  test.slow();
  const { page } = code;
  rmSync(code.folder, { recursive: true });
  // All that the folder holds is an empty file. VS Code may miss one that appears as it starts.
  code.write("blank.grf", "");
  // The libraries appear only after the first attempt. Compiling them would take most of the time.
  const links = join(code.folder, "../links");
  await code.launch(undefined, {
    path: `${TOOL_PROGRAMS}:/usr/bin:/bin`,
    variables: { PIP_NO_INDEX: "true", PIP_FIND_LINKS: links, PIP_COMPILE: "false" },
  });

  await test.step("a failed set-up says what to do, and the next one succeeds", async () => {
    // The file gets its language's icon once VS Code has read the extension's manifest.
    await page.getByRole("tree").locator(".grf-lang-file-icon").click();
    await code.clickNotification("needs its language server", "Set Up");
    await expect(code.notification("could not be set up")).toContainText("Check your connection");
    symlinkSync(LIBRARY_WHEELS, links);
    await code.clickNotification("could not be set up", "Set Up Again");
    await expect(code.notification(/Setting up grammar-ls: \w+/)).toBeVisible();
    await expect(code.notification("grammar-ls is ready")).toBeVisible({ timeout: 180_000 });
    await GraphEditorPage.shown(code, "blank.grf");
  });

  await test.step("the walkthrough leads to a failing test, and then to a passing one", async () => {
    const follow = async (step: string, button: string) => {
      await page.locator(".getting-started-step", { hasText: step }).locator("h3").click();
      await page.getByRole("button", { name: button, exact: true }).click();
    };
    await code.clickNotification("grammar-ls is ready", "Get Started");
    await follow("Create a graph", "Create a Graph");
    await code.accept("greeting");
    const graph = await GraphEditorPage.shown(code, "greeting.grf");
    await follow("Write a test that fails", "Add a Test Sentence");
    await code.answer("Add a Test Sentence", "good evening Kim");
    await expect(code.notification("4 passed, 1 failed")).toBeVisible();
    await expect(code.editor("greeting.gtest")).toContainText(/not accepted: .*morning/);
    await expect(page.getByRole("tab", { name: "greeting.gtest" })).toHaveCount(1);

    await page.getByRole("tab", { name: "greeting.grf" }).click();
    await graph.doubleClick("hello\ngood morning");
    await graph.press("End");
    await graph.type("+good evening\n");
    await code.command("Grammar: Test");
    await expect(code.notification("5 passed, 0 failed")).toBeVisible();
    await code.command("File: Save All Files");
    await code.reset();
  });

  await buildAndTestGraph(code, "trip", 40);
});

/** Writes the smallest wheel of grammar-ls, whose command prints a given text. */
const WRITE_WHEEL = `
import sys, zipfile
with zipfile.ZipFile(sys.argv[1] + "/grammar_ls-1-py3-none-any.whl", "w") as wheel:
    wheel.writestr("stub.py", f"def main(): print({sys.argv[2]!r})")
    for name, text in {
        "METADATA": "Metadata-Version: 2.1\\nName: grammar-ls\\nVersion: 1\\n",
        "WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n",
        "entry_points.txt": "[console_scripts]\\ngrammar-ls = stub:main\\n",
        "RECORD": "",
    }.items():
        wheel.writestr("grammar_ls-1.dist-info/" + name, text)
`;

unitTest("another wheel gets another environment, and a failure leaves nothing", async () => {
  const [folder, wheels] = ["Application Support", "wheels"].map((name) =>
    unitTest.info().outputPath(name),
  ) as [string, string];
  mkdirSync(wheels);
  const pip = readdirSync(CARRIED_WHEELS).find((name) => name.startsWith("pip-")) ?? "";
  symlinkSync(join(CARRIED_WHEELS, pip), join(wheels, pip));
  const environments = new PrivateEnvironments(folder, wheels, []);
  const carry = (text: string) => execFileSync(PYTHON, ["-c", WRITE_WHEEL, wheels, text]);
  const install = (python = PYTHON, controller = new AbortController()) =>
    environments.install({
      python,
      proxy: "",
      signal: controller.signal,
      onProgress: () => undefined,
      onLine: () => undefined,
    });

  carry("old");
  const oldPython = join(wheels, "python");
  writeFileSync(oldPython, `#!/bin/sh\necho '["/old/python", 3, 9]'\n`, { mode: 0o755 });
  await expect(install(oldPython)).rejects.toThrow("3.11 or later, but /old/python is Python 3.9");
  await expect(install("/no/python")).rejects.toThrow("/no/python does not run");
  const cancellation = new AbortController();
  const cancelled = install(PYTHON, cancellation);
  cancellation.abort();
  await expect(cancelled).rejects.toThrow("aborted");
  expect([environments.hasAny(), readdirSync(folder)]).toEqual([false, []]);

  const oldServer = await install();
  expect(await environments.useCurrent()).toBe(oldServer);
  carry("new");
  expect([environments.hasAny(), await environments.useCurrent()]).toEqual([true, undefined]);
  const newServer = await install();
  const outputs = [oldServer, newServer].map((server) => execFileSync(server).toString());
  expect(outputs).toEqual(["old\n", "new\n"]);

  const oldEnvironment = dirname(dirname(oldServer));
  utimesSync(join(oldEnvironment, "last-used"), 0, 0);
  expect(await environments.useCurrent()).toBe(newServer);
  await expect.poll(() => existsSync(oldEnvironment)).toBe(false);
});
