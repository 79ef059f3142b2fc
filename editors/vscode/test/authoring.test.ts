/** End-to-end tests of writing, running and testing grammars in VS Code. */

import { expect } from "@playwright/test";
import scenarios from "../../fixtures/scenarios.json";
import { test } from "./workbench";

test.afterEach(({ sharedCode: code }) => code.reset());

for (const scenario of scenarios) {
  test(`editing, running and testing ${scenario.name}`, async ({ sharedCode: code }) => {
    const { grammar, suite } = scenario;
    const { page } = code;
    const editor = code.editor(grammar);
    const original = code.read(grammar, "latin1");
    await code.open(grammar);
    await expect(code.codeLens(grammar, "Compile")).toBeVisible();

    await test.step("a typo gets a diagnostic", async () => {
      await code.replace(grammar, scenario.valid, scenario.misspelled);
      await expect(editor.locator(".squiggly-error")).toHaveCount(1);
      await code.command("Problems: Focus on Problems View");
      await expect(page.locator(".markers-panel")).toContainText(scenario.message);
    });

    await test.step("a completion is accepted", async () => {
      await code.replace(grammar, scenario.misspelled, scenario.partial);
      await page.keyboard.press("Control+Space");
      await expect(page.locator(".suggest-widget .focused .label-name")).toHaveText(
        scenario.completion,
      );
      await page.keyboard.press("Enter");
      await expect(editor).toContainText(scenario.valid);
      await expect(editor.locator(".squiggly-error")).toHaveCount(0);
    });

    await test.step("a sentence is run", async () => {
      await code.command("Grammar: Run a Sentence…");
      await code.answer("Run a Sentence", scenario.sentence);
      await expect(page.locator(".output-view")).toContainText(scenario.result);
    });

    await test.step("a test fails and passes again as the grammar is edited", async () => {
      await code.command("Testing: Focus on Test Explorer View");
      await code.replace(grammar, scenario.working, scenario.broken);
      await code.command("Grammar: Test");
      await expect(code.testRow(`${suite} (Failed)`)).toBeVisible();
      await code.expand(suite);
      await expect(code.testRow(`${scenario.failing} (Failed)`)).toBeVisible();

      await code.replace(grammar, scenario.broken, scenario.working);
      await code.command("Grammar: Test");
      await expect(code.testRow(`${scenario.failing} (Passed)`)).toBeVisible();
      await expect(code.testRow(`${suite} (Passed)`)).toBeVisible();
    });

    await page.keyboard.press("Control+S");
    await expect(page.locator(".tab.dirty")).toHaveCount(0);
    expect(code.read(grammar, "latin1"), "saving keeps the encoding").toBe(original);
  });
}

test("the Testing view shows a diff for a failure, and reruns tests after an edit", async ({
  sharedCode: code,
}) => {
  await code.open("clause.scsl");
  await code.command("Testing: Focus on Test Explorer View");
  await code.command("Test: Start Continuous Run");
  await expect(code.testRow("date.gtest (Passed)")).toBeVisible();

  await code.replace("clause.scsl", 'CLAUSE" &', 'PHRASE" &');
  await code.expand("clause.gtest");
  await code.testRow("Zoé sleeps (Failed)").click();
  const difference = code.page.locator(".monaco-diff-editor").first();
  // Opening the test file starts another run, which closes the peek view, so retry.
  await expect(async () => {
    await code.command("Test: Peek Output");
    await expect(difference).toContainText("=> (CLAUSE Zoé sleep)", { timeout: 5000 });
    await expect(difference).toContainText("=> (PHRASE Zoé sleep)", { timeout: 5000 });
  }).toPass();

  await code.open("clause.scsl");
  await code.replace("clause.scsl", 'PHRASE" &', 'CLAUSE" &');
  await expect(code.testRow("clause.gtest (Passed)")).toBeVisible();
  await code.page.keyboard.press("Control+S");
  await code.command("Test: Stop Continuous Run");
});

test("the playground updates when its text or the grammar changes", async ({
  sharedCode: code,
}) => {
  await code.open("date.graph.xml");
  // A reopened file first shows its cached code lenses, which do nothing, so retry.
  await expect(async () => {
    await code.codeLens("date.graph.xml", "Run").click();
    await expect(code.page.getByRole("tab", { name: "Playground" })).toBeVisible({ timeout: 5000 });
  }).toPass();
  const { webview } = code;
  await expect(webview.getByRole("textbox")).toHaveValue(/^3 May 2021\n/);

  await webview.getByRole("textbox").fill("𝄞 On 21 June 2021, not 3 May.");
  await expect(webview.locator("mark")).toHaveText(["21 June 2021", "3 May"]);
  await webview.locator("mark").first().click();
  await expect(webview.locator("aside .output")).toHaveText([
    "[DATE 21 June]",
    "[DATE 21 June 2021]",
  ]);

  await code.replace("date.graph.xml", "year close", "clos");
  await expect(webview.getByRole("alert")).toContainText("there is no box 'clos'");
  await code.page.keyboard.type("e");
  await expect(webview.locator("mark")).toHaveText(["21 June", "3 May"]);
  await expect(webview.getByRole("alert")).toBeHidden();
  await code.command("File: Revert File");
});

test("the playground draws trees, and does not interpret HTML in a grammar", async ({
  sharedCode: code,
}) => {
  const markup = "<img/src=x><b>bold</b>";
  code.write("markup.scsl", code.read("clause.scsl").replace("CLAUSE", markup));
  await code.open("markup.scsl");
  await code.command("Grammar: Open Playground");
  const { webview } = code;
  await webview.getByRole("textbox").fill(`cats sleep\n${markup}`);

  await expect(webview.locator(".tree .label")).toHaveText([markup, "cat", "sleep"]);
  await expect(webview.locator(".leaf .features").first()).toHaveText("cat(noun),num(plural)");
  await expect(webview.locator(".rejected .input")).toHaveText(markup);
  await expect(webview.locator(".rejected .summary")).toContainText("unknown");
  await expect(webview.locator("img, b")).toHaveCount(0);
  await expect(webview.locator("meta[http-equiv]")).toHaveAttribute(
    "content",
    /^default-src 'none';(?!.*unsafe).*script-src 'nonce-[\w-]+'$/,
  );
});

test("clicking a concordance line selects the match in the corpus", async ({
  sharedCode: code,
}) => {
  await code.open("date.graph.xml");
  await code.command("Grammar: Run on a Corpus…");
  await code.pick("diary.txt");
  const { webview } = code;
  await expect(webview.locator("mark")).toHaveText(["21 June 2021", "3 May"]);
  await expect(webview.locator(".before").first()).toContainText("The café opened on");
  await webview.getByRole("combobox").selectOption("left context");
  await expect(webview.locator("mark")).toHaveText(["3 May", "21 June 2021"]);

  await webview.getByText("21 June 2021", { exact: true }).click();
  await expect(code.editor("diary.txt")).toBeVisible();
  await expect(code.page.locator(".statusbar")).toContainText("Ln 2, Col 34 (12 selected)");
});

test("commands create, compile and convert a grammar, and generate sentences", async ({
  sharedCode: code,
}) => {
  await code.command("Grammar: New Grammar…");
  await code.pick("grf");
  await code.answer("Name of the new grammar", "hello");
  await code.webviewWith(".shape");
  await code.command("Grammar: Compile");
  await expect(code.notification(/states: \d+/)).toBeVisible();

  await code.command("Grammar: Convert…");
  const dialog = code.page.locator(".quick-input-widget");
  await expect(dialog.locator(".quick-input-box input")).toHaveValue(code.path("hello.xml"));
  await dialog.getByRole("button", { name: "OK" }).click();
  await expect(code.editor("hello.xml")).toContainText("<graph");

  await code.command("Grammar: Analyze Words…");
  await code.answer("Analyze Words", "hello");
  await expect(code.notification("cannot analyse words")).toBeVisible();

  await code.open("clause.scsl");
  await code.command("Grammar: Generate Sentences…");
  await code.answer("Generate Sentences", "(CLAUSE Zoé sleep)");
  await expect(code.page.locator(".output-view")).toContainText("Zoé sleeps");
});

test("an XML file gets a formatter only if it is a grammar", async ({ sharedCode: code }) => {
  code.write("cramped.xml", code.read("month.graph.xml").replace(/\n */g, ""));
  await code.open("cramped.xml");
  await expect(code.codeLens("cramped.xml", "Compile")).toBeVisible();
  await expect(async () => {
    await code.page.keyboard.press("Control+Shift+I");
    expect(await code.editor("cramped.xml").locator(".view-line").count()).toBeGreaterThan(10);
  }).toPass();
  await code.page.keyboard.press("Control+S");

  await code.open("pom.xml");
  await code.command("Format Document");
  await expect(code.page.getByText("There is no formatter for 'xml' files").first()).toBeVisible();
  await code.page.keyboard.press("Escape");
});
