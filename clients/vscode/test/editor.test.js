// The extension in a real editor. With SCREENSHOT=FILE, it also takes the picture that the manual shows.
const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const { Editor } = require("./editor.js");

const FILES = {
  "sheet.liou": `f = x e^(x^2)
integrate f
integrate x^n
integrate exp(-x^2)
integrate exp(-a x) from 0 to oo
solve y'' + y = x
`,
  "paper.tex": String.raw`\section{Substitution}

With $u = x^2$ we find
\[ \int x e^{x^2}\,dx = e^{x^2} + C. \]
`,
};
const editor = new Editor();
const active = (selector) => editor.page.locator(`.editor-group-container.active ${selector}`);

before(() => editor.start(FILES));
after(() => editor.close());

test("a worksheet is highlighted, and its hints carry their conditions", async () => {
  await editor.open("sheet.liou");
  await editor.line("integrate f = exp(x^2)/2");
  await editor.line("(n != -1)");
  await editor.line("(nonelementary)");
  await editor.line("divergent to oo");
  const colour = (word) =>
    active(".view-line > span > span")
      .filter({ hasText: word })
      .first()
      .evaluate((token) => getComputedStyle(token).color);
  assert.notEqual(await colour("integrate"), await colour(/^x$/));
  const [x] = await editor.place("to oo)");
  assert.ok(x < editor.page.viewportSize().width, "the end of a long hint is out of sight");
});

test("hover gives the verdict and the reading", async () => {
  assert.match(await editor.hover("x^n", "Read as"), /elementary[^]*assuming n != -1[^]*∫ x\^n dx/);
});

test("a wrong answer in LaTeX gets a warning", async () => {
  await editor.open("paper.tex");
  await active(".squiggly-warning").first().waitFor();
  assert.match(await editor.hover("e^{x^2} + C", "liouville"), /derivative/);
});

test("the picture for the manual", { skip: !process.env.SCREENSHOT }, async () => {
  await editor.command("View: Move Editor into Group Below");
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.menu("e^{x^2} + C");
  await editor.page.locator(".part.editor").screenshot({ path: process.env.SCREENSHOT });
  await editor.page.keyboard.press("Escape");
  await editor.command("View: Join All Editor Groups");
  await editor.command("View: Toggle Primary Side Bar Visibility");
});

test("its fix writes the right answer", async () => {
  await editor.open("paper.tex");
  await editor.menu("e^{x^2} + C");
  await editor.page.keyboard.press("Enter");
  await editor.line(String.raw`\frac{e^{x^{2}}}{2} + C`);
  await active(".squiggly-warning").first().waitFor({ state: "detached" });
});

test("typed lines are computed, checked and mended", async () => {
  await editor.open("sheet.liou");
  await editor.page.keyboard.press("Control+End");
  await editor.page.keyboard.type("integrate x^2 from 0 to pi\nintegrate x cos(x) = x sin(x)\n", { delay: 150 });
  await editor.line("= pi^3/3");
  await active(".squiggly-error").first().waitFor();
  await editor.menu("x sin(x)");
  await editor.page.keyboard.press("Enter");
  await editor.line("x*sin(x) + cos(x) correct");
});

test("a missing command gets one message, and a corrected setting needs no reload", async () => {
  editor.setCommand("no-such-command");
  const messages = editor.page.locator(".notification-toast");
  await messages.getByRole("button", { name: "Open Settings" }).waitFor();
  assert.equal(await messages.filter({ hasText: "Liouville" }).count(), 1);
  await active(".view-line").filter({ hasText: "(nonelementary)" }).waitFor({ state: "detached" });
  editor.setCommand(editor.liouville);
  await editor.line("(nonelementary)");
});
