export interface BinaryOperator {
  /** Higher binds tighter. */
  readonly rank: number;
  readonly compute: (left: bigint, right: bigint) => bigint;
  readonly divides?: boolean;
  readonly compares?: boolean;
}

type Row = readonly [names: string, compute: BinaryOperator["compute"]];
type Table = ReadonlyMap<string, BinaryOperator>;

export const word = (value: bigint): bigint => BigInt.asUintN(32, value);
const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const shiftable = (count: bigint): boolean => count >= 0n && count < 64n;
const rotateLeft = (value: bigint, count: bigint): bigint =>
  word((word(value) << (count & 31n)) | (word(value) >> (32n - (count & 31n))));

/** `cast` gives the number that an operand is compared as, and `yes` is the value of true. */
function comparisons(cast: (value: bigint) => bigint, yes: bigint): Row[] {
  const row = (names: string, holds: (a: bigint, b: bigint) => boolean): Row => [
    names,
    (a, b) => (holds(cast(a), cast(b)) ? yes : 0n),
  ];
  return [
    row("== =", (a, b) => a === b),
    row("!= <> /=", (a, b) => a !== b),
    row("<", (a, b) => a < b),
    row(">", (a, b) => a > b),
    row("<=", (a, b) => a <= b),
    row(">=", (a, b) => a >= b),
  ];
}

const SUMS: readonly Row[] = [
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
];
const BITWISE: readonly Row[] = [
  ["& :and:", (a, b) => a & b],
  ["| :or:", (a, b) => a | b],
  ["^ :eor:", (a, b) => a ^ b],
];
const PRODUCT: Row = ["*", (a, b) => a * b];
const SHIFT_LEFT: Row = ["<< :shl:", (a, b) => (shiftable(b) ? a << b : 0n)];
const ROTATIONS: readonly Row[] = [
  [":rol:", rotateLeft],
  [":ror:", (a, b) => rotateLeft(a, -b)],
];
const BOTH: Row = ["&& :land:", (a, b) => truth(a !== 0n && b !== 0n)];
const EITHER: readonly Row[] = [
  ["|| :lor:", (a, b) => truth(a !== 0n || b !== 0n)],
  [":leor:", (a, b) => truth((a !== 0n) !== (b !== 0n))],
];

const divisions = (cast: (value: bigint) => bigint): Row[] => [
  ["/", (a, b) => cast(a) / cast(b)],
  ["% :mod:", (a, b) => cast(a) % cast(b)],
];
const shiftRight = (bits: number): Row => [">> :shr:", (a, b) => (shiftable(b) ? BigInt.asUintN(bits, a) >> b : 0n)];
const asIs = (value: bigint): bigint => value;

/** From rows of operators, loosest first. */
function table(ranks: readonly (readonly Row[])[]): Table {
  const operators = new Map<string, BinaryOperator>();
  for (const [rank, rows] of ranks.entries()) {
    for (const [names, compute] of rows) {
      const traits = { divides: /^[/%]/.test(names), compares: /^(==|!=|<=?$|>=?$)/.test(names) };
      for (const name of names.split(" ")) operators.set(name, { rank, compute, ...traits });
    }
  }
  return operators;
}

/** Signed 64-bit. Unlike in C, shifts bind as tightly as `*`, and `&` more tightly than `+`. */
export const GNU_OPERATORS = table([
  EITHER,
  [BOTH],
  comparisons(asIs, -1n),
  SUMS,
  [...BITWISE, ["!", (a, b) => a | ~b]],
  [PRODUCT, ...divisions(asIs), SHIFT_LEFT, shiftRight(64), ...ROTATIONS],
]);

/** Division, comparison and right shifts take their operands as unsigned 32-bit. */
export const ARMASM_OPERATORS = table([
  [...EITHER, BOTH],
  comparisons(word, 1n),
  [...SUMS, ...BITWISE],
  [[SHIFT_LEFT[0], (a, b) => (a < 0n ? SHIFT_LEFT[1](a, b) : word(SHIFT_LEFT[1](a, b)))], shiftRight(32), ...ROTATIONS],
  [[":cc:", () => 0n]],
  [PRODUCT, ...divisions(word)],
]);

export const UNARY_OPERATORS: ReadonlyMap<string, (value: bigint) => bigint> = new Map([
  ["-", (value: bigint) => -value],
  ["~", (value: bigint) => ~value],
  [":not:", (value: bigint) => ~value],
  ["!", (value: bigint) => truth(value === 0n)],
  [":lnot:", (value: bigint) => truth(value === 0n)],
]);
