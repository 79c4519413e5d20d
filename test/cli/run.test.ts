import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readElf } from "../../machines/elf.ts";
import { InputError } from "../../machines/input-error.ts";
import { openNotebook } from "../kernel/notebook/session.ts";
import { GNU_TOOLS, gnuBuild } from "../references/gnu.ts";
import { corebook, describeWith, scratchFolder } from "../references/tools.ts";

const HELLO = 'ldr r0, =text\nswi 0x02\nswi 0x11\ntext: .asciz "hello\\n"\n';

function fileWith(contents: string | Uint8Array, name = "program.s") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return path;
}

describe("corebook run", () => {
  test("stdout holds the program's output alone, whatever the file's encoding", () => {
    for (const contents of [HELLO, Buffer.from(`\ufeff${HELLO.replaceAll("\n", "\r\n")}`, "utf16le")]) {
      expect(corebook(["run", fileWith(contents)])).toEqual({ status: 0, stdout: "hello\n", stderr: "" });
    }
  });

  test("reads standard input, and includes from the file's own folder", () => {
    const path = fileWith('.include "lib/echo.s"');
    mkdirSync(join(path, "../lib"));
    writeFileSync(join(path, "../lib/echo.s"), "mov r0, #0\nswi 0x6c\nadd r1, r0, r0\nmov r0, #1\nswi 0x6b");
    expect(corebook(["run", path], { input: "21\n" }).stdout).toBe("42");
  });

  test("has no limit unless one is given", () => {
    const path = fileWith("ldr r0, =6000000\nl: subs r0, r0, #1\nbne l");
    expect(JSON.parse(corebook(["run", path, "--json"]).stdout)).toMatchObject({ ok: true, instructions: 12_000_001 });
    const limited = corebook(["run", path, "--json", "--limit", "7"]);
    expect(limited.status).toBe(1);
    expect(JSON.parse(limited.stdout)).toMatchObject({ registers: { r0: 5_999_997 }, error: { name: "LimitReached" } });
  });

  test.each([
    ["a mistake", "nop\nmov r0,", [], 1, "program.s:2"],
    ["a missing instruction", "clz r0, r0", ["--machine", "arm7tdmi"], 1, "ARMv5"],
    ["an exit status", "mov r0, #3\nmov r7, #1\nsvc 0", [], 1, "status 3"],
    ["a failed command", "mov r0, #1\n%expect r0 == 2", [], 1, "r0 == 2"],
    ["an unknown machine", "nop", ["--machine", "z80"], 2, "arm7tdmi"],
    ["a bad limit", "nop", ["--limit", "many"], 2, "whole number"],
    ["an empty file", "", [], 2, "no instructions"],
  ])("%s", (_, source, options, status, message) => {
    const result = corebook(["run", fileWith(source), ...options]);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain("\x1b");
  });

  test("a lesson fails for a cell that is not tagged raises-exception", () => {
    const cell = (options: string) => `\`\`\`{code-cell}\n${options}mov r0, #42\n%expect r0 == 1\n\`\`\`\n`;
    const tagged = corebook(["run", fileWith(cell(":tags: [raises-exception]\n"), "a.md")]);
    expect(tagged).toMatchObject({ status: 0, stdout: expect.stringContaining("0x0000002a") });
    expect(corebook(["run", fileWith(cell(""), "a.md")]).status).toBe(1);
  });
});

test("corebook asm leaves the source, and writes nothing after an error", () => {
  const path = fileWith("mov r0,");
  expect(corebook(["asm", path, "-o", `${path}.bin`]).status).toBe(1);
  expect(existsSync(`${path}.bin`)).toBe(false);
  expect(corebook(["asm", path, "-o", path]).status).toBe(2);
});

describeWith(GNU_TOOLS, "beside GNU's tools", () => {
  const options = { target: "-march=armv6k", base: 0x8000 };
  const thumb = ".thumb\n.thumb_func\ntwice: add r0, r0\nbx lr\n.data\nvalue: .word 21\n";

  test("corebook asm gives the same bytes", () => {
    const path = fileWith(HELLO);
    expect(corebook(["asm", path, "--base", "0x8000", "--machine", "arm1136", "-o", `${path}.bin`]).status).toBe(0);
    expect(readFileSync(`${path}.bin`)).toEqual(gnuBuild(HELLO, options).bytes);
  });

  test("an ELF file runs, and a big-endian one names the machine that it needs", () => {
    expect(corebook(["run", gnuBuild(HELLO, options).elf]).stdout).toBe("hello\n");
    const { elf } = gnuBuild(HELLO, { target: "-mcpu=arm7tdmi", base: 0x8000, bigEndian: true });
    expect(corebook(["run", elf])).toMatchObject({ status: 2, stderr: expect.stringContaining("endian=big") });
    expect(corebook(["run", elf, "--machine", "arm7tdmi endian=big"]).stdout).toBe("hello\n");
  });

  test("cells can use an ELF file's symbols", async () => {
    const { pass, value } = openNotebook({ "a.elf": readFileSync(gnuBuild(thumb, options).elf) });
    await pass("%load a.elf\nldr r0, =value\nldr r0, [r0]\nldr r1, =twice\nblx r1\n%call twice(r0)");
    expect(value("r0")).toBe(84);
  });

  test("an ELF file that is cut short anywhere, or has any byte changed, is read or refused", () => {
    const whole = readFileSync(gnuBuild(thumb, options).elf);
    const outcomes = new Set<string>();
    for (let at = 0; at < whole.length; at++) {
      for (const bytes of [whole.subarray(0, at), Uint8Array.from(whole).fill(0xff, at, at + 1)]) {
        try {
          outcomes.add(readElf(bytes, "a.elf") && "read");
        } catch (error) {
          outcomes.add(error instanceof InputError ? "refused" : String(error));
        }
      }
    }
    expect(outcomes).toEqual(new Set(["read", "refused"]));
  });
});
