import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { exportLessons } from "../../exporters/export.ts";
import type { ExportOptions } from "../../exporters/formats.ts";
import { findBrowser } from "../../exporters/handout/browser.ts";
import { cell, lessonText, solution } from "../grading/lessons.ts";
import { corebook, scratchFolder } from "../references/tools.ts";
import { saved } from "./samples.ts";

async function exported(path: string, options: ExportOptions = {}, format = "handout") {
  const out = join(scratchFolder(), "out.html");
  const messages: string[] = [];
  await exportLessons([path], format, out, (message) => messages.push(message), options);
  const page = readFileSync(out, "utf8");
  const main = page.slice(page.indexOf("<main>"), page.indexOf("</main>"));
  return { page, main, text: main.replace(/<[^>]*>/g, ""), warnings: messages.slice(0, -1) };
}

const lesson = (...parts: string[]) => saved("homework.md", lessonText(...parts));

describe("solutions", () => {
  const homework = (code: string, answer: number, words: string) =>
    lesson(
      cell(`%%define\ndouble:\n${solution(code)}\nbx lr`, { exercise: "double" }),
      cell("%call double(4)\n%expect r0 == solution", { test: "shown" }),
      cell(`%call double(${answer})\n%expect r0 == ${2 * answer}`, { test: `hush-${answer}`, hidden: true }),
      cell(`mov r0, #1\n${solution(`mov r0, #${answer}`)}\n%ask r0`, { question: "value" }),
      `+++ {"exercise": "why"}\nWhy?\n\n<!-- BEGIN SOLUTION -->\n${words}\n<!-- END SOLUTION -->\n`,
      `=== BEGIN MARK SCHEME ===\nScheme: ${words}\n=== END MARK SCHEME ===\n+++\n`,
      cell("%dis double"),
      cell("%call double(21)"),
      cell("%mem double 4 words"),
      cell("%set r5=6\nadd r0, r5, r5"),
    );
  const one = homework("add r0, r0, r0 ; secret", 123, "Since secret.");
  const other = homework("mov r1, #2\nnop\nnop\nmul r0, r1, r0", 77, "Another,\n\nlonger reason.");

  test.each(["handout", "slides"])("leave no trace in %s: other solutions give the same bytes", async (format) => {
    const { page, text, main, warnings } = await exported(one, {}, format);
    expect((await exported(other, {}, format)).page).toBe(page);
    expect(warnings).toEqual([]);
    expect(text).not.toMatch(/secret|hush|solution|todo|not answered|%verify/i);
    expect(main).not.toContain('class="failure"');
    expect(main.match(/class="room"/g)).toHaveLength(2);
    expect(text).toContain("%expect r0 == 8");
  });

  test("a cell that needs an answer says so, and one that only overwrites its result is shown", async () => {
    const { text } = await exported(one);
    expect(text.match(/depends on your answers/g)).toHaveLength(3);
    expect(text).toMatch(/r0 gets 0x0000000c/);
  });

  test("are marked when asked for, and hidden tests are still left out", async () => {
    const { main, text } = await exported(one, { solutions: true });
    expect(main).toMatch(/class="line solved"><code><span class="mnemonic">add<.*; secret/);
    expect(main).toContain('<code class="solved">123</code>');
    expect(text).toMatch(/With solutions.*SolutionSince secret.*Mark scheme/s);
    expect(text).toMatch(/e0800000.*returned r0 = 0x0000002a/s);
    expect(text).not.toMatch(/hush|BEGIN|depends on/);
  });
});

describe("a handout", () => {
  test("shows outputs and the error of a cell that is meant to fail, with text as text", async () => {
    const { main, text, warnings } = await exported(
      lesson(
        cell('ldr r0, =words ; <i>\nswi 0x02\nwords: .asciz "<script>"'),
        cell("%machine arm1136\nmov r0, #0x102", { tags: "[raises-exception]" }),
      ),
    );
    expect(warnings).toEqual([]);
    expect(main).not.toMatch(/<i>|<script/);
    expect(main).toContain("<code>&lt;script&gt;</code>");
    expect(main).toContain("<u>#0x102</u>");
    expect(text).toMatch(/error:.*cell 2, line 2.*ldr r0, =0x102/s);
  });

  test("warns of a cell that fails unexpectedly", async () => {
    const { warnings } = await exported(lesson(cell("%expect 1 == 2")));
    expect(warnings).toEqual([expect.stringMatching(/^Warning: .*homework\.md:6: this cell fails/)]);
  });

  test("runs the cells that tags remove", async () => {
    const { text } = await exported(
      lesson(cell("%set r7=4321 ; quiet", { tags: "[remove-cell]" }), cell("%regs", { tags: "[remove-input]" })),
    );
    expect(text).toContain("4321");
    expect(text).not.toMatch(/quiet|%regs/);
  });

  test("has fonts only for the mathematics in it, and takes no price or register for mathematics", async () => {
    const plain = await exported(lesson("It is $5 or $6, in $t0,$t1 or `$a$`, \\$x\\$."));
    expect(plain.text).toContain("It is $5 or $6, in $t0,$t1 or $a$, $x$.");
    expect(plain.page).not.toContain("@font-face");
    const { page, main, warnings } = await exported(
      lesson("$a_1 * b_2$\n\n$$\nx\n- y\n$$\n\n{math}`\\mathbb{Z}` $\\oops$"),
    );
    expect([...main.matchAll(/x-tex">([^<]*)/g)].map(([, tex]) => tex.trim())).toEqual([
      "a_1 * b_2",
      "x\n- y",
      "\\mathbb{Z}",
    ]);
    expect(page).toMatch(/@font-face\{[^}]*KaTeX_AMS[^}]*data:font/);
    expect(page).not.toMatch(/@font-face\{[^}]*KaTeX_Fraktur|url\(fonts/);
    expect(warnings).toEqual([expect.stringContaining("\\oops")]);
  });

  test("holds its pictures, and warns of those that it cannot", async () => {
    const path = lesson(
      '![a](<my pic.svg>) <img src="my pic.svg"> ![lost](lost.png) ![far](https://example.invalid/a.png)\n',
      "```{figure} my pic.svg\n:width: 50%\n\nThe *bus*\n```",
    );
    writeFileSync(join(dirname(path), "my pic.svg"), "<svg/>");
    const { main, warnings } = await exported(path);
    expect(main.match(/src="[^"]*"/g)).toEqual(Array(3).fill(`src="data:image/svg+xml;base64,${btoa("<svg/>")}"`));
    expect(main).toMatch(/width:50%.*<figcaption><p>The <em>bus/);
    expect(warnings).toEqual([expect.stringMatching(/lost\.png.*no such file/), expect.stringContaining("network")]);
  });

  test("knows MyST's asides and comments, and keeps what it does not know", async () => {
    const { main, text, warnings } = await exported(
      lesson(
        "% private\n\n<!-- private -->\n\n::::{note}\n:::{warning} Mind *sp*\n:::\n::::\n\n```{mermaid}\nA-B\n```",
      ),
    );
    expect(main).toMatch(/<aside class="note">.*<aside class="warning">.*Mind <em>sp<\/em>/s);
    expect(main).not.toContain("private");
    expect(text).toContain("A-B");
    expect(warnings).toEqual([expect.stringContaining("{mermaid}")]);
  });

  test("lists its headings, each with an id of its own", async () => {
    const { main } = await exported(lesson("## Loops\n## Loops\n### The `sp`, again\n#### Deep"));
    const ids = ["loops", "loops-1", "the-sp-again"];
    expect([...main.matchAll(/href="#([^"]*)/g)].map(([, id]) => id)).toEqual(ids);
    expect([...main.matchAll(/<h[23] id="([^"]*)/g)].map(([, id]) => id)).toEqual(ids);
  });

  test("is the same from any folder and process", () => {
    const text = readFileSync("lessons/01-first-steps.md", "utf8");
    const [first, second] = [1, 2].map(() => {
      const out = join(scratchFolder(), "a.html");
      expect(corebook(["export", saved("a.md", text), "--to", "handout", "-o", out]).status).toBe(0);
      return readFileSync(out, "utf8");
    });
    expect(second).toBe(first);
  });
});

test("a question follows its slide type", async () => {
  const asked = (name: string, type: string) =>
    cell(`mov r0, #1 ; ${name}\n%ask r0`, { question: name, slideshow: `{slide_type: ${type}}` });
  const { main } = await exported(
    lesson("## Quiz\nWords.\n", asked("kept", "slide"), asked("gone", "skip")),
    {},
    "slides",
  );
  expect(
    main
      .split("<section")
      .slice(2)
      .map((slide) => slide.match(/Words|kept|gone/g)),
  ).toEqual([["Words"], ["kept", "kept"]]);
});

describe("variants", () => {
  const varied = lesson("Use {{k}}.", cell("%vary k=1000..9999999"));

  test("a roster gives each student a file, inside the folder, with the numbers of their notebook", async () => {
    const roster = saved("class.csv", "id,name\nada,Ada\n../bob,Bob\n");
    const out = scratchFolder();
    for (const format of ["handout", "student"]) await exportLessons([varied], format, out, undefined, { roster });
    expect(readdirSync(out)).toEqual(["__bob.html", "__bob.ipynb", "ada.html", "ada.ipynb"]);
    const [bob, bobToo, ada, adaToo] = readdirSync(out).map(
      (name) => /Use (\d+)/.exec(readFileSync(join(out, name), "utf8"))?.[1],
    );
    expect([bobToo, adaToo]).toEqual([bob, ada]);
    expect(ada).not.toBe(bob);
    expect((await exported(varied, { student: "ada" })).text).toMatch(new RegExp(`For ada.*Use ${ada}`, "s"));
  });

  test("a copy for no student earns a warning", async () => {
    expect((await exported(varied)).warnings).toEqual([expect.stringMatching(/varies by student.*--roster/)]);
  });

  test.each([
    ["student", "a.ipynb", { solutions: true }, /--solutions does not go with --to student.*handout, pdf, slides/],
    ["handout", "a.html", { student: "a", roster: "b" }, /not both/],
    ["handout", "a.html", { roster: saved("class.csv", "id\nada\n") }, /Give -o a folder/],
    ["handout", "a.pdf", {}, /makes \.html files/],
  ])("--to %s -o %s with %j is refused", async (format, name, options, message) => {
    const out = join(scratchFolder(), name);
    await expect(exportLessons([varied], format, out, undefined, options)).rejects.toThrow(message);
  });
});

describe("the browser for a PDF", () => {
  test("is the one named, or else one on the path", () => {
    const folder = scratchFolder();
    for (const name of ["google-chrome", "mine"]) writeFileSync(join(folder, name), "", { mode: 0o755 });
    expect(findBrowser(undefined, { PATH: folder })).toBe(join(folder, "google-chrome"));
    expect(findBrowser(undefined, { PATH: folder, COREBOOK_BROWSER: "mine" })).toBe(join(folder, "mine"));
    expect(() => findBrowser("other", { PATH: folder })).toThrow(/--browser names other/);
  });

  test.skipIf(process.platform === "darwin")("is asked for where there is none", () => {
    expect(() => findBrowser(undefined, { PATH: scratchFolder() })).toThrow(/none was found.*--browser.*--to handout/);
  });

  test("is reported if it does not start", () => {
    const browser = join(scratchFolder(), "broken");
    writeFileSync(browser, "#!/bin/sh\nexit 1\n", { mode: 0o755 });
    const { status, stderr } = corebook([
      "export",
      lesson(),
      "--to",
      "pdf",
      "--browser",
      browser,
      "-o",
      scratchFolder(),
    ]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("would not start")]);
  });
});
