import { describe, expect, it } from "vitest";
import { topicView } from "../../../kernel/views/help-view.ts";
import { checkView, messageView, valueView } from "../../../kernel/views/message-view.ts";
import { openNotebook } from "../notebook/session.ts";
import { tableOf, wordsOf } from "./drawing.ts";

const ATTACK = `<img src=x onerror='a'>&`;
const PROGRAM = `%%at 0x1000
numbers: .word 7, -2
text:    .asciz "${ATTACK}"
         .align 2
copy:    ldrb r2, [r1]
         strb r2, [r0]
         bx lr
         .equ SIZE, 2`;
const CELLS = [
  "%machine",
  "%regs",
  "%regs banked",
  "%mem numbers",
  "%mem text",
  "push {r0, lr}\n%stack",
  "%dis copy",
  "%symbols",
  "%help",
  "%help ldrsbeq",
  "%help %mem",
  `%call copy(s="${ATTACK}", text)\n%expect s == "${ATTACK}"`,
  `mov r0, #0x102 @ ${ATTACK}`,
  `%set r0=0x623c r1=text\nstrh r0, [r1]`,
  "ldr r0, ='<' << 24 | '>'",
  "%explain subs r0, r1, r2, lsl #1",
];
// What JupyterLab's sanitizer keeps in an untrusted notebook.
const SAFE_TAGS = ["div", "span", "samp", "b", "i", "u", "table", "tr", "td", "th"];

async function shown(cell: string) {
  const { pass } = openNotebook();
  await pass(PROGRAM);
  const { html, text } = await pass(cell);
  // The slider has a script, and tests of its own.
  return { html: html.replace(/<details class="corebook-slider".*?<\/details>/gs, ""), text };
}

const tagsOf = (html: string) => [...html.matchAll(/<(\w+)/g)].map(([, tag]) => tag);

describe.each(CELLS)("the output of %j", (cell) => {
  it("has only markup of its own, which needs no trust", async () => {
    const { html } = await shown(cell);
    expect(tagsOf(html).filter((tag) => !SAFE_TAGS.includes(tag))).toEqual([]);
    expect(tagsOf(html).length).toBe(html.split("</").length - 1);
    expect(html).not.toMatch(/var\(|calc\(|display:(flex|grid)|transform/);
  });

  it("has plain text with every number in its tables", async () => {
    const { html, text } = await shown(cell);
    expect(text.trim()).not.toBe("");
    const tables = html.match(/<table.*?<\/table>/gs) ?? [];
    for (const number of wordsOf(tables.join("")).match(/0x[\da-f]+/g) ?? []) expect(text).toContain(number);
  });
});

it("keeps any text as text, and spells out control characters", () => {
  const hostile = `${ATTACK}\x1b[2J`;
  const views = [
    messageView("note", `\`${hostile}\` ${hostile}`),
    checkView(hostile, [{ text: hostile, value: hostile }]),
    valueView(hostile, hostile),
    topicView(hostile, hostile),
  ];
  for (const { html, text } of views) {
    expect(tagsOf(html)).not.toContain("img");
    expect(wordsOf(html)).toContain(ATTACK);
    expect(text).toContain(`${ATTACK}\\x1b[2J`);
  }
});

it("escapes a label, which an ELF file may spell as it likes", async () => {
  const { pass, notebook } = openNotebook();
  await pass(PROGRAM);
  Object.assign(notebook.session.scene.sourceMap.labelNear(0x1000).label, { name: ATTACK });
  for (const cell of ["%set r1=0x1000", "%regs", "%mem 0x1000", "%explain ldr r0, [r1]", "ldmia r1, {r2, r3}"]) {
    const { html } = await pass(cell);
    expect(tagsOf(html), cell).not.toContain("img");
    expect(wordsOf(html), cell).toContain(ATTACK);
  }
});

it("shows memory with its labels, in both readings", async () => {
  expect(tableOf((await shown("%mem numbers")).html).slice(1)).toEqual([
    ["numbers", "0x00001000", "0x00000007", "7"],
    ["numbers+4", "0x00001004", "0xfffffffe", "4294967294 or -2"],
  ]);
});

it("shows the stack with its newest word at the bottom", async () => {
  const { pass } = openNotebook();
  await pass("%set r0=10 r1=11\npush {r0, r1}");
  const rows = tableOf((await pass("%stack")).html).slice(1);
  expect(rows.map(([place, , , decimal]) => [place, decimal])).toEqual([
    ["sp+4", "11"],
    ["sp →", "10"],
  ]);
});

it("marks a changed flag in words, and leaves out Q until it is set", async () => {
  const { pass } = openNotebook();
  const compared = wordsOf((await pass("cmp r0, r0")).html);
  expect(compared).toContain("Z 0 → 1");
  expect(compared).not.toContain("saturated");
  expect(wordsOf((await pass("%set r0=0x7fffffff\nqadd r0, r0, r0")).html)).toContain("saturated Q 0 → 1");
});

it("names a return address by its line, where it has no label", async () => {
  const { pass } = openNotebook();
  await pass("%%define\nsave: str lr, [sp, #-4]!\nbx lr");
  expect((await pass("nop\nbl save\nnop")).text).toMatch(/^lr .* address of line 3 of cell 2$/m);
  expect((await pass("%stack")).text).toMatch(/return address +to line 3 of cell 2/);
});
