/** End-to-end tests of explaining sentences, comparing versions and editing pictures in VS Code. */

import { execSync } from "node:child_process";
import { expect } from "@playwright/test";
import { test } from "./workbench";

test.afterEach(({ sharedCode: code }) => code.reset());

test("commands explain a test sentence and compare a grammar with HEAD", async ({
  sharedCode: code,
}) => {
  const output = code.page.locator(".output-view");
  await code.open("clause.gtest");
  await code.editor("clause.gtest").getByText("cats sleeps").click();
  await code.command("Grammar: Explain a Sentence…");
  await code.accept("cats sleeps");
  await expect(output).toContainText("clause.scsl:16: clause: num(.1) is {plural}");

  execSync("git init -q && git add . && git -c user.name=a -c user.email=a commit -m a", {
    cwd: code.folder,
  });
  await code.open("saison.grf");
  await code.replace("saison.grf", "début+fin", "fin");
  await code.command("Grammar: Compare with HEAD");
  // How many spellings with capitals are tried is up to `diff`, and its own tests count them.
  await expect(output).toContainText(/SAISON:début\sfévrier\s+now:\srejected/);
  await expect(output).toContainText(/\d+\sdifferences\sfrom\sHEAD/);
  await code.command("File: Revert File");
});

test("an elementary tree can be edited in its picture, and undo restores the text", async ({
  sharedCode: code,
}) => {
  code.write(
    "tree.sgml",
    "<tag lang=en>\n<et name=hi>\n<t><n id=n1><val>S</val>\n<n id=n2 type=lex><val>hi</val></n>\n</n></t>\n</et>\n</tag>\n",
  );
  await code.open("tree.sgml");
  await code.command("Grammar: Open Picture");
  const { webview, page } = code;
  const node = (label: string) => webview.locator(`.shape[data-label="${label}"]`);
  await expect(node("S")).toBeVisible();
  await code.find("tree.sgml", "n1");
  await page.keyboard.press("ArrowRight");
  await expect(node("S")).toHaveClass(/selected/);

  await webview.getByRole("button", { name: "Add a child" }).click();
  await node("X").click();
  await webview.getByLabel("Label").fill("there");
  await webview.getByLabel("Label").press("Enter");
  await expect(node("there")).toHaveClass(/selected/);
  await webview.getByLabel("Type").selectOption("lex");
  await expect(node("there")).toHaveAttribute("data-type", "lex");

  await code.command("Grammar: Run a Sentence…");
  await code.answer("Run a Sentence", "hi there");
  await expect(page.locator(".output-view")).toContainText("hi there: accepted");

  for (const label of ["there", "X"]) {
    await webview.getByRole("button", { name: "Undo" }).click();
    await expect(node(label).and(webview.locator(":not([data-type])"))).toBeVisible();
  }
  await webview.getByRole("button", { name: "Undo" }).click();
  await expect(page.locator(".tab.dirty")).toHaveCount(0);
});

test("a regular expression can be edited with the picture's buttons", async ({
  sharedCode: code,
}) => {
  const pattern =
    "<PATTERN><NAME>A</NAME><ID>1</ID><REG-EXP><STRING>a</STRING></REG-EXP></PATTERN>";
  code.write("letters.xml", `<REGULAR_GRAMMAR>\n${pattern}\n</REGULAR_GRAMMAR>\n`);
  await code.open("letters.xml");
  await code.command("Grammar: Open Picture");
  const { webview } = code;
  const press = (name: string) => webview.getByRole("button", { name, exact: true }).click();
  await webview.locator('.shape[data-content="a"]').click();
  await press("b");
  await expect(webview.getByLabel("Content")).toHaveValue("ab");
  await webview.getByLabel("What an operator's button does").selectOption("wrap");
  await press("PLUS");
  await expect(code.editor("letters.xml")).toContainText("<PLUS>");

  await code.command("Grammar: Run a Sentence…");
  await code.answer("Run a Sentence", "abab");
  await expect(code.page.locator(".output-view")).toContainText("abab: accepted");
  await code.command("File: Save All Files");
});
