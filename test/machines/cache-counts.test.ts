import { describe, expect, it } from "vitest";
import { chooseBoard } from "../../machines/boards/catalogue.ts";
import { Access } from "../../machines/isa/cpu.ts";
import { Machine } from "../../machines/machine.ts";

const SIGNS = { hit: ".", compulsory: "o", capacity: "#", conflict: "x" };

function open(options: string) {
  const machine = new Machine(chooseBoard(`arm926 ram=16M ${options}`));
  const { memory } = machine;
  const story = { signs: "" };
  memory.observe((event) => {
    if (event.kind === "cache") story.signs += SIGNS[event.outcome];
  });
  return { machine, memory, story, cache: memory.caches.data };
}

/** A capital loads from that line of 16 bytes, and a small letter stores to it. */
function lettered(options: string, letters: string) {
  const { memory, story, cache } = open(`line=16 ${options}`);
  for (const letter of letters) {
    const address = 0x9000 + 16 * (letter.toUpperCase().charCodeAt(0) - 65);
    if (letter < "a") memory.load(4, address, Access.plain);
    else memory.store(4, address, 1, Access.plain);
  }
  return { signs: story.signs, ...cache.counts };
}

function loads(options: string, addresses: number[]) {
  const { memory, story } = open(options);
  for (const address of addresses) memory.load(4, 0x10000 + address, Access.plain);
  const count = (sign: string) => story.signs.split(sign).length - 1;
  return { hits: count("."), compulsory: count("o"), capacity: count("#"), conflict: count("x") };
}

const upTo = (count: number, step = 1) => Array.from({ length: count }, (_, at) => at * step);

describe("counts worked out by hand (. hit, o compulsory, # capacity, x conflict)", () => {
  it.each([
    ["dcache=32 ways=2 replace=lru", "ABACAB", "oo.o.#"],
    // C puts out A, the first in. A fully associative LRU cache would have kept it.
    ["dcache=32 ways=2 replace=fifo", "ABACAB", "oo.ox#"],
    ["dcache=32 ways=1", "ABACAB", "oo.ox."],
    // Blocks 0, 8, 0, 6, 8 in a cache of four: five misses, four and three.
    ["dcache=64 ways=1", "AIAGI", "ooxox"],
    ["dcache=64 ways=2", "AIAGI", "oo.ox"],
    ["dcache=64 ways=full", "AIAGI", "oo.o."],
    // A loop one line too long for LRU never hits.
    ["dcache=64 ways=4", "ABCDEABCDE", "ooooo#####"],
    ["dcache=64 ways=1", "ABCDEABCDE", "ooooo#...#"],
    // Belady's string with four frames: ten misses under FIFO, and eight under LRU.
    ["dcache=64 ways=4 replace=fifo", "ABCDABEABCDE", "oooo..oxx###"],
    ["dcache=64 ways=4 replace=lru", "ABCDABEABCDE", "oooo..o..###"],
    ["dcache=64 ways=4 replace=random", "ABCDDCBA", "oooo...."],
  ])("%s: %s gives %s", (options, letters, signs) => {
    const hits = signs.split(".").length - 1;
    expect(lettered(options, letters)).toEqual({ signs, hits, misses: signs.length - hits, writebacks: 0 });
  });

  it.each([
    ["write=back allocate=write", "o.o..o", 1],
    ["write=back allocate=read", "ooo.oo", 1],
    ["write=through allocate=write", "o.o..o", 0],
    ["write=through allocate=read", "ooo.oo", 0],
  ])("%s: store A twice, load and store B, load A and C", (options, signs, writebacks) => {
    // In the last access C puts out B, which is dirty under write-back whichever way it came in.
    expect(lettered(`dcache=32 ways=2 ${options}`, "aaBbAC")).toMatchObject({ signs, writebacks });
  });

  it("replaces at random, the same way each time, and so keeps some of a loop that defeats LRU", () => {
    const run = () => lettered("dcache=64 ways=4 replace=random", "ABCDE".repeat(400));
    expect(run()).toEqual(run());
    // The line put out is next wanted 1, 2, 3 or 4 accesses later, so one access in 2.5 misses.
    expect(run().misses / 2000).toBeCloseTo(0.4, 1);
  });

  it.each([4, 8, 16, 32, 64, 128])("misses once in each line of %i bytes on a walk through an array", (line) => {
    const compulsory = 4096 / line;
    const expected = { hits: 1024 - compulsory, compulsory, capacity: 0, conflict: 0 };
    expect(loads(`dcache=1K line=${line}`, upTo(1024, 4))).toEqual(expected);
  });

  it("misses every time down the columns of a matrix that is too tall", () => {
    const columns = upTo(32, 4).flatMap((column) => upTo(32, 128).map((row) => row + column));
    const expected = { hits: 0, compulsory: 256, capacity: 768, conflict: 0 };
    expect(loads("dcache=256 ways=1 line=16", columns)).toEqual(expected);
  });

  it("thrashes on two arrays a cache apart, until it has two ways", () => {
    const pairs = upTo(32, 4).flatMap((at) => [at, at + 256]);
    expect(loads("dcache=256 ways=1 line=16", pairs)).toEqual({ hits: 0, compulsory: 16, capacity: 0, conflict: 48 });
    expect(loads("dcache=256 ways=2 line=16", pairs)).toEqual({ hits: 48, compulsory: 16, capacity: 0, conflict: 0 });
  });
});

describe("the data that a cache holds", () => {
  const policies = ["lru", "fifo", "random"].flatMap((replace) =>
    ["back", "through"].flatMap((write) =>
      ["read", "write"].map((allocate) => `replace=${replace} write=${write} allocate=${allocate}`),
    ),
  );

  it.each(policies)("is that of a plain memory, through snapshots and unaligned accesses: %s", (policy) => {
    const { machine, memory, cache } = open(`dcache=64 ways=2 line=8 ${policy}`);
    let plain = Buffer.alloc(260);
    let saved = { snapshot: machine.snapshot(), plain: Buffer.from(plain), counts: cache.counts };
    let seed = 1;
    const draw = (count: number) => {
      seed = (seed * 48271) % 2147483647;
      return seed % count;
    };
    for (let step = 0; step < 3000; step++) {
      const [at, size, action] = [draw(256), [1, 2, 4][draw(3)] as 1 | 2 | 4, draw(40)];
      if (action === 0) saved = { snapshot: machine.snapshot(), plain: Buffer.from(plain), counts: cache.counts };
      else if (action === 1) {
        machine.restore(saved.snapshot);
        plain = Buffer.from(saved.plain);
        expect(cache.counts).toEqual(saved.counts);
      } else if (action < 20) {
        const value = draw(256 ** Math.min(size, 3));
        plain.writeUIntLE(value, at, size);
        if (action === 2) memory.poke(0x9000 + at, plain.subarray(at, at + size));
        else if (action === 3) memory.pokePhysical(0x9000 + at, plain.subarray(at, at + size));
        else if (action === 4) memory.asHost(() => memory.store(size, 0x9000 + at, value, Access.plain));
        else memory.store(size, 0x9000 + at, value, Access.plain);
      } else {
        const seen = [machine.peek(size, 0x9000 + at), memory.load(size, 0x9000 + at, Access.plain) >>> 0];
        expect(seen).toEqual([plain.readUIntLE(at, size), plain.readUIntLE(at, size)]);
      }
    }
    expect(Buffer.from(memory.peekPhysical(0x9000, 260))).toEqual(plain);
    for (const slot of cache.lines.keys()) cache.clean(slot);
    expect(Buffer.from(memory.bus.read(0x9000, 260))).toEqual(plain);
  });
});
