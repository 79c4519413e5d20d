import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";
import { openNotebook } from "../notebook/session.ts";
import { tableOf, wordsOf } from "./drawing.ts";

// pngjs, as Playwright ships it. It checks every checksum.
const { PNG } = createRequire(import.meta.url)("playwright-core/lib/utilsBundle");

const imagesIn = (html: string) =>
  [...html.matchAll(/src="data:[^,]*,([^"]*)"/g)].map(([, data]) => Buffer.from(data, "base64"));

async function shown(data: string, command: string) {
  const { pass } = openNotebook();
  await pass(`%%define\n${data}`);
  return pass(command);
}

/** The colour of each square of a picture, which must be all of one colour. */
function squaresOf(file: Buffer, across: number) {
  const { width, height, data } = PNG.sync.read(file);
  const scale = width / across;
  const squares: Set<number>[] = [];
  for (let at = 0; at < width * height; at++) {
    const index = Math.floor(at / width / scale) * across + Math.floor((at % width) / scale);
    squares[index] ??= new Set();
    squares[index].add(data.readUIntBE(4 * at, 3));
  }
  return squares.flatMap((colours) => [...colours]);
}

describe("%mem picture", () => {
  const greys = Array.from({ length: 256 }, (_, index) => (index * 37) % 256);

  it.each([
    ["", 16],
    ["32", 32],
    ["64x4", 64],
    ["2 * 4 by 32", 8],
    ["256 x 1", 256],
  ])("decodes to the bytes in memory, given the size `%s`", async (size, width) => {
    const [file] = imagesIn((await shown(`photo: .byte ${greys}`, `%mem photo picture ${size}`)).html);
    expect(squaresOf(file, width)).toEqual(greys.map((grey) => grey * 0x010101));
  });

  it.each(["little", "big"])("takes a %s-endian word as 0x00RRGGBB", async (order) => {
    const cell = `%machine arm926 endian=${order}\n%set mem32[0x9000]=[0xff0000, 0xff00, 0xff, 0x7f123456]\n%mem 0x9000 picture 2x2 rgb`;
    const [file] = imagesIn((await openNotebook().pass(cell)).html);
    expect(squaresOf(file, 2)).toEqual([0xff0000, 0xff00, 0xff, 0x123456]);
  });

  it("shows a wrapped image beside a saturated one", async () => {
    const { pass } = openNotebook();
    await pass("%%define\nwrapped: .space 4\nclamped: .space 4");
    await pass("%set r0=0xf0a06000 r1=0x60606060 r4=wrapped\nuadd8 r2, r0, r1\nuqadd8 r3, r0, r1\nstm r4, {r2, r3}");
    const { html, text } = await pass("%mem wrapped and clamped picture");
    const greysOf = (file: Buffer) => squaresOf(file, 2).map((colour) => colour & 0xff);
    expect(imagesIn(html).map(greysOf)).toEqual([
      [0x60, 0xc0, 0, 0x50],
      [0x60, 0xc0, 0xff, 0xff],
    ]);
    expect(text).toMatch(/wrapped.*clamped.*\|@@@@\|\nfrom 96 to 255; 2 pixels at 255/s);
  });
});

describe("%mem plot", () => {
  /** Each sample's height, from 0 at the lower dashed line to 1 at the upper. */
  function heightsOf(file: Buffer) {
    const svg = file.toString();
    const [top, bottom] = [...svg.matchAll(/M0 ([\d.]+)H[^>]*dasharray/g)].map(([, y]) => Number(y));
    const points = /points="([^"]*)"/.exec(svg)?.[1].split(" ") ?? [];
    return points.map((point) => Math.round((100 * (bottom - Number(point.split(",")[1]))) / (bottom - top)) / 100);
  }

  it.each([
    [".byte 0, 0x7f, 0x80, 0xff", "", [0, 0.5, 0.5, 1], "0 to 255"],
    [".byte 0, 0x7f, 0x80, 0xff", "signed", [0.5, 1, 0, 0.5], "-128 to 127"],
    [".hword 0, 32767, -32768", "signed", [0.5, 1, 0], "-32,768 to 32,767"],
    [".word 0, -1, 0x80000000", "", [0, 1, 0.5], "0 to 4,294,967,295"],
    [".word 0x7fffffff, 0x80000000", "signed", [1, 0], "-2,147,483,648 to 2,147,483,647"],
  ])("draws `%s` %s between the limits of its type", async (data, sign, heights, limits) => {
    const { html, text } = await shown(`wave: ${data}`, `%mem wave ${sign} plot`);
    expect(heightsOf(imagesIn(html)[0])).toEqual(heights.map((height) => expect.closeTo(height, 1.5)));
    for (const words of [wordsOf(html), text]) expect(words).toMatch(new RegExp(`2 at a limit.*holds ${limits}`, "s"));
  });

  it("keeps one scale, and reads an empty buffer like the data beside it", async () => {
    const { html, text } = await shown("out: .space 6\nloud: .hword 32767, 0, -32768", "%mem out and loud signed plot");
    expect(imagesIn(html).map(heightsOf)).toEqual([
      [0.5, 0.5, 0.5],
      [1, 0.5, 0],
    ]);
    expect(text).toMatch(/32,767 \|■-----\n/);
  });

  it("fits the scale to small numbers, and says so", async () => {
    expect((await shown("few: .word 3, -2, 9", "%mem few signed plot")).text).toMatch(
      / 9 \| {4}\*.*-2 \| {2}\*.*fitted/s,
    );
  });
});

describe("%mem", () => {
  it("reads numbers as signed", async () => {
    expect((await shown("few: .byte 1, 255, 128", "%mem few signed")).text).toMatch(/01 ff 80 +1 +-1 -128/);
    expect(tableOf((await shown("few: .hword -2", "%mem few, 1 signed")).html)[1].slice(2)).toEqual(["0xfffe", "-2"]);
  });

  it("shows text up to its zero, and keeps it text", async () => {
    const data = 'bare: .ascii "ab"\nnote: .asciz "<b>é\\n\\377"\n.asciz "next"';
    expect(
      tableOf((await shown(data, "%mem note text")).html)
        .slice(1)
        .map((row) => row.slice(2)),
    ).toEqual([['"<b>é\\n\\xff"', "7 bytes, then a zero"]]);
    expect((await shown(data, "%mem bare text")).text).toContain("only 2 belong to the label");
    expect((await shown(data, "%mem note 10 text")).text).toMatch(/note\+8 .*"ne" +2 bytes, with no zero yet/);
  });

  it("completes its own words, and labels", async () => {
    const { notebook, pass } = openNotebook();
    await pass("%%define\npixels: .byte 1");
    expect(
      notebook
        .complete("%mem 0 pi", 9)
        .matches.map(({ text }) => text)
        .sort(),
    ).toEqual(["picture", "pixels"]);
  });

  it.each([
    ["%mem a a plot", "put `and` between them"],
    ["%mem a picture", "how wide"],
    ["%mem 0x9000 picture", "how wide"],
    ["%mem a picture 0", "from 1 to 640"],
    ["%mem a picture 8x9999", "from 1 to 640"],
    ["%mem a picture 2 signed", "A pixel is"],
    ["%mem a words text", "a byte at a time"],
    ["%mem a plot picture", "Expected the end"],
    ["%mem 0xf0000000 plot", "no memory at 0xf0000000"],
  ])("refuses `%s`", async (cell, message) => {
    const { run, pass } = openNotebook();
    await pass("%%define\na: .byte 1, 2, 3");
    expect((await run(cell)).report).toContain(message);
  });
});
