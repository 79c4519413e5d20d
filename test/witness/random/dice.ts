export const SEED: number = Number(process.env.COREBOOK_SEED ?? 1);
/** Multiplies the number of random instructions in every test. */
export const SCALE: number = Number(process.env.COREBOOK_SCALE ?? 1);

const EDGE_WORDS = [0, 1, 2, 0x7fffffff, 0x80000000, 0x80000001, 0xffffffff, 0xfffffffe, 0x40000000, 0xc0000000];
const SHIFT_AMOUNTS = [0, 1, 15, 16, 31, 32, 33, 63, 64, 255, 256, 257, 288];
const EDGE_HALVES = [0, 1, 0x7fff, 0x8000, 0x8001, 0xffff, 0x00ff, 0x0100];
const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0x81, 0xff];

/** Seeded random choices. Each name gives its own sequence. */
export class Dice {
  private counter: number;

  constructor(name: string) {
    this.counter = [...`${SEED} ${name}`].reduce(
      (hash, letter) => Math.imul(hash, 0x01000193) ^ letter.charCodeAt(0),
      0,
    );
  }

  word(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.counter ^ (this.counter >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (again ^ (again >>> 16)) >>> 0;
  }

  below(limit: number): number {
    return this.word() % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** One of the words of a list that blanks divide. `-` stands for nothing. */
  choose(words: string): string {
    return this.pick(words.split(" ")).replace(/^-$/, "");
  }

  /** Inclusive, and often at either end. */
  between(low: number, high: number): number {
    return this.oneIn(5) ? this.pick([low, high]) : low + this.below(high - low + 1);
  }

  /** Half the time a word at which some carry, overflow, saturation or shift changes its behaviour. */
  value(): number {
    switch (this.below(10)) {
      case 0:
      case 1:
        return this.pick(EDGE_WORDS);
      case 2:
        return this.oneIn(2)
          ? this.pick(SHIFT_AMOUNTS)
          : (2 ** this.below(32) * this.pick([1, -1]) - this.below(2)) >>> 0;
      case 3:
        return ((this.pick(EDGE_HALVES) << 16) | this.pick(EDGE_HALVES)) >>> 0;
      case 4:
        return [0, 8, 16, 24].reduce((word, shift) => word | (this.pick(EDGE_BYTES) << shift), 0) >>> 0;
      case 5:
        return (this.word() & ~0xff) + this.below(36);
      default:
        return this.word();
    }
  }
}
