// Starts the binary and the browser. DISPERSE and CHROMIUM name them; EXAMPLES names the folder of the built
// examples, and SCREENSHOTS one to keep pictures in.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = process.env.DISPERSE ?? join(root, "target/release/disperse");
const folder = mkdtempSync(join(tmpdir(), "disperse-browser-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const scratch = (name) => join(folder, name);

/** A deadlock on nodes whose names would run as code if they were taken for markup. */
export const hostileNames = ["<script>window.ran=1</script>", "<img src=x onerror='window.ran=1'>", "<!--", "@@player@@"];
export const hostileScenario = scratch("hostile.toml");
writeFileSync(
  hostileScenario,
  `ports = [[1], [2, 0], [3, 1], [2]]
   names = ${JSON.stringify([hostileNames[2], hostileNames[3], hostileNames[0], hostileNames[1]])}
   flaws = ["no-tiebreak"]
   [robots]
   ${JSON.stringify(hostileNames[0])} = 2
   ${JSON.stringify(hostileNames[1])} = 2`,
);

/** A program of `examples/`, which `cargo build --examples` puts beside the binary. */
export const example = (name) => join(process.env.EXAMPLES ?? join(dirname(binary), "examples"), name);

export const disperse = (code, ...args) => run(binary, code, ...args);

export function run(program, code, ...args) {
  const ran = spawnSync(program, args, { cwd: root, encoding: "utf8" });
  assert.equal(ran.status, code, ran.stderr);
  return ran.stdout;
}

/** Serves until the test ends. Returns the URL in the first line that matches. */
export const explore = (test, wanted, ...args) => exploreWith(binary, test, wanted, ...args);

export async function exploreWith(program, test, wanted, ...args) {
  const server = spawn(program, ["explore", "--port", "0", "--threads", "1", ...args], {
    cwd: root,
    stdio: ["ignore", "pipe", "ignore"],
  });
  test.after(() => server.kill());
  for await (const line of createInterface(server.stdout)) {
    if (wanted.test(line)) return line.match(/http:\S+/)[0];
    if (line.startsWith("Verdict")) break;
  }
  assert.fail(`explore did not print ${wanted}`);
}

/** A tab whose `problems` are its script errors and its requests to anywhere but the URL's origin. */
export async function open(test, url) {
  const page = await browser.newPage({ viewport: { width: 1500, height: 850 } });
  test.after(() => page.close());
  const problems = [];
  const own = url.startsWith("file:") ? url : new URL(url).origin;
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith(own) || problems.push(request.url()));
  await page.goto(url);
  return { page, problems };
}

export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

export const position = async (page) => {
  const [step, steps, time, times] = (await page.locator("#position").innerText()).match(/\d+/g).map(Number);
  return { step, steps, time, times };
};

export const legend = (page) => page.locator("#legend").innerText();

/** The size on the screen of each text that is shown in a picture. */
export const textSizes = (page) =>
  page.locator("svg text").evaluateAll((texts) => {
    const shown = texts.filter((text) => text.getBoundingClientRect().width > 0);
    return shown.map((text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a);
  });

/** Presses the button, and opens the file in a tab of its own. */
export async function saved(test, page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save SVG").click()]);
  await download.saveAs(scratch(download.suggestedFilename()));
  const file = (await open(test, pathToFileURL(scratch(download.suggestedFilename())).href)).page;
  assert.equal(await file.locator("parsererror").count(), 0);
  return file;
}

export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
