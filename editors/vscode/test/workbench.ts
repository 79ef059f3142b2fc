/** Playwright fixtures that run a real VS Code (code-server) with the packaged extension. */

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { test as base, expect, type FrameLocator, type Locator, type Page } from "@playwright/test";

/** The root folder of the repository. */
export const ROOT = resolve(__dirname, "../../..");
const CODE_SERVER = join(ROOT, "editors/.cache/code-server/out/node/entry.js");
const FIXTURES = join(ROOT, "editors/fixtures");

/** These keep the screen still. Nothing that affects typing may differ from VS Code's defaults. */
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.reduceMotion": "on",
  // A tooltip under the idle pointer could cover the next element to be clicked.
  "workbench.hover.delay": 3_600_000,
  "editor.hover.enabled": false,
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "editor.stickyScroll.enabled": false,
  "files.autoSave": "off",
  "workbench.quickOpen.closeOnFocusLost": false,
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
};

/** Options for starting VS Code. The extension sees `path` as its PATH, and also `variables`. */
interface LaunchOptions {
  settings?: Record<string, unknown>;
  asksForTrust?: boolean;
  path?: string;
  variables?: Record<string, string>;
}

/** A page object for one VS Code window, whose workspace is a temporary copy of the fixtures. */
export class Workbench {
  private readonly home = mkdtempSync(join(tmpdir(), "grammar-ls-"));
  readonly folder = join(this.home, "grammars");
  private stop = () => Promise.resolve();

  constructor(readonly page: Page) {
    cpSync(FIXTURES, this.folder, { recursive: true });
  }

  /** Installs the extension, starts VS Code, and waits until the file, if one is given, is open. */
  async launch(
    file: string | undefined,
    { settings, asksForTrust, path, variables }: LaunchOptions = {},
  ): Promise<void> {
    const data = join(this.home, "data");
    mkdirSync(join(data, "User"), { recursive: true });
    writeFileSync(join(data, "User/settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
    // VS Code gives extensions the PATH of a login shell, so set it in the profile.
    writeFileSync(join(this.home, ".profile"), `PATH='${path ?? process.env.PATH ?? ""}'\n`);
    const env = {
      PATH: process.env.PATH,
      SHELL: "/bin/bash",
      HOME: this.home,
      EXTENSIONS_GALLERY: "{}",
      ...variables,
    };
    const common = [CODE_SERVER, "--user-data-dir", data];
    const vsix = resolve(__dirname, "../grammar-ls.vsix");
    execFileSync(process.execPath, [...common, "--install-extension", vsix], { env });

    const disabled = ["telemetry", "update-check", "proxy"];
    if (!asksForTrust) disabled.push("workspace-trust");
    const flags = ["--bind-addr=127.0.0.1:0", "--auth=none"];
    const server = spawn(
      process.execPath,
      [...common, ...flags, ...disabled.map((feature) => `--disable-${feature}`)],
      { env, detached: true, stdio: ["ignore", "pipe", "ignore"] },
    );
    this.stop = async () => {
      if (server.pid === undefined || server.exitCode !== null) return;
      process.kill(-server.pid, "SIGKILL");
      await once(server, "exit");
    };

    let host;
    for await (const line of createInterface(server.stdout)) {
      if ((host = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1])) break;
    }
    if (!host) throw new Error("code-server did not start");
    server.stdout.resume();

    const query = new URLSearchParams({ folder: this.folder });
    const openFile = file && ["openFile", `vscode-remote://${host}${this.path(file)}`];
    if (openFile) query.set("payload", JSON.stringify([openFile]));
    await this.page.goto(`http://${host}/?${query.toString()}`);
    await expect(this.page.getByRole("tab", { name: /^Explorer/ })).toBeVisible();
    if (!file) return;
    if (file.endsWith(".grf")) await this.webviewWith(".canvas");
    else await expect(this.editor(file).locator(".view-line").first()).toBeVisible();
    // This view appears once the extension is active.
    await expect(this.page.getByRole("tab", { name: /^Testing/ })).toBeVisible();
  }

  async close(): Promise<void> {
    await this.page.close();
    await this.stop();
    rmSync(this.home, { recursive: true, maxRetries: 10 });
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  read(name: string, encoding: BufferEncoding = "utf8"): string {
    return readFileSync(this.path(name), encoding);
  }

  write(name: string, text: string, mode?: number): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text, { mode });
  }

  editor(name: string): Locator {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri$="/${name}"]`).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  async clickNotification(text: string, button: string): Promise<void> {
    await this.notification(text).getByRole("button", { name: button, exact: true }).click();
  }

  /** Locates a row of the Testing view. A row's label ends with its state, such as "(Passed)". */
  testRow(label: string | RegExp): Locator {
    return this.page.locator(".test-explorer").getByRole("treeitem", { name: label });
  }

  async expand(suite: string): Promise<void> {
    const row = this.testRow(suite);
    if ((await row.getAttribute("aria-expanded")) === "false") {
      await row.locator(".monaco-tl-twistie").click();
    }
  }

  get webview(): FrameLocator {
    const outer = this.page.locator("iframe.webview.ready:visible");
    return outer.contentFrame().locator("#active-frame").contentFrame();
  }

  /** Waits for the one among several visible webviews that has a certain element. */
  async webviewWith(selector: string): Promise<FrameLocator> {
    const visible = this.page.locator("iframe.webview.ready:visible");
    let frame = this.webview;
    await expect(async () => {
      for (const outer of await visible.all()) {
        const name = await outer.getAttribute("name", { timeout: 1000 });
        frame = this.page
          .frameLocator(`iframe[name="${name ?? ""}"]`)
          .frameLocator("#active-frame");
        if (await frame.locator(selector).first().isVisible()) return;
      }
      throw new Error(`no webview has ${selector}`);
    }).toPass({ intervals: [100], timeout: 45_000 });
    return frame;
  }

  get activeTab(): Locator {
    return this.page.locator(".editor-group-container.active .tab.active");
  }

  /** Runs a command from the Command Palette. */
  async command(title: string): Promise<void> {
    await this.pickInPalette(`>${title}`, title);
  }

  /** Opens a file in its default editor. */
  async quickOpen(name: string): Promise<void> {
    await this.pickInPalette(this.path(name), basename(name));
  }

  /** Opens a file as text. */
  async open(name: string): Promise<void> {
    await this.quickOpen(name);
    if (name.endsWith(".grf")) {
      // VS Code reopens a graph as text if that is how it was last shown.
      const picture = this.page.locator("iframe.webview.ready:visible");
      await expect(this.editor(name).or(picture).first()).toBeVisible();
      await this.command("Grammar: Open as Text");
    }
    await expect(this.editor(name)).toHaveClass(/focused/);
  }

  /** Opens the palette and picks an item. A webview that is still loading may swallow the key. */
  private async pickInPalette(typed: string, label: string): Promise<void> {
    await expect(async () => {
      await this.page.keyboard.press("F1");
      await expect(this.page.locator(".quick-input-box input")).toBeVisible({ timeout: 3000 });
    }).toPass();
    await this.pick(typed, label);
  }

  /** Types into the open quick pick, and clicks the item with this label. */
  async pick(typed: string, label = typed): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await widget.locator(".quick-input-box input").fill(typed);
    await widget.getByText(label, { exact: true }).first().click();
  }

  /** Types a text into the input box that has this title or prompt, and submits it. */
  async answer(title: string, text: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget:visible", { hasText: title });
    const input = widget.locator(".quick-input-box input");
    await input.fill(text);
    await input.press("Enter");
  }

  /** Checks the value that the open input box suggests, and submits it. */
  async accept(suggested: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    await expect(input).toHaveValue(suggested);
    await input.press("Enter");
  }

  /** Closes all notifications, editors and panels, so that the next test can use the window. */
  async reset(): Promise<void> {
    await this.command("Notifications: Clear All Notifications");
    await this.command("View: Close All Editors");
    await expect(this.page.locator(".tabs-container .tab")).toHaveCount(0);
    const panel = this.page.locator(".part.panel");
    if (await panel.isVisible()) await this.command("View: Toggle Panel Visibility");
  }

  /** Selects a text in an editor. The text must occur exactly once. */
  async find(name: string, text: string): Promise<void> {
    const { keyboard } = this.page;
    const editor = this.editor(name);
    const input = editor.getByRole("textbox", { name: "Find" });
    // A view that was just opened may still take the focus.
    await expect(async () => {
      await editor.getByRole("textbox").first().focus();
      await keyboard.press("Control+F");
      await expect(input).toBeFocused({ timeout: 3000 });
    }).toPass();
    await input.fill(text);
    await expect(editor.locator(".matchesCount")).toHaveText("1 of 1");
    await keyboard.press("Enter");
    await editor.locator(".find-widget").getByRole("button", { name: "Close" }).click();
    await expect(editor.locator(".find-widget")).not.toHaveClass(/\bvisible\b/);
  }

  /** Selects a text in an editor, and types over it. */
  async replace(name: string, old: string, typed: string): Promise<void> {
    await this.find(name, old);
    await this.page.keyboard.type(typed);
  }

  /**
   * Locates a code lens. Lenses come from the server, so a visible one shows that it is running.
   */
  codeLens(name: string, title: string): Locator {
    return this.editor(name).locator(".codelens-decoration").getByText(title, { exact: true });
  }
}

/** Playwright's `test`, with the fixtures `code` (a new window) and `sharedCode` (a shared one). */
export const test = base.extend<{ code: Workbench }, { sharedCode: Workbench }>({
  code: async ({ page }, use) => {
    const code = new Workbench(page);
    await use(code);
    await code.close();
  },
  /** Starting VS Code takes longer than most tests do, so tests share one window where they can. */
  sharedCode: [
    async ({ browser }, use, { project }) => {
      const code = new Workbench(
        await browser.newPage({
          viewport: project.use.viewport,
          permissions: project.use.permissions,
        }),
      );
      try {
        await code.launch("pom.xml");
        await use(code);
      } finally {
        await code.close();
      }
    },
    { scope: "worker", timeout: 120_000 },
  ],
});
