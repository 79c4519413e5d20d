import { sha256 } from "@noble/hashes/sha2.js";

export function digestOf(text: string): Uint8Array {
  return sha256(new TextEncoder().encode(text));
}

/**
 * Seeded random numbers (sfc32). Students' variants and the inputs of tests come from this sequence, so changing it
 * would change grades. That is also why it is not a library's, which is free to change.
 */
export class Dice {
  private readonly state: Uint32Array;

  constructor(seed: string) {
    const view = new DataView(digestOf(seed).buffer);
    this.state = Uint32Array.from({ length: 4 }, (_, index) => view.getUint32(4 * index));
  }

  /** From 0 up to `limit`, which is at most 2³², and is left out. */
  below(limit: number): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) >>> 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return Math.floor((result / 2 ** 32) * limit);
  }

  oneOf<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.below(choices.length)];
  }
}
