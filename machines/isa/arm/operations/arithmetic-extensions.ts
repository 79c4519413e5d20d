import type { Operation } from "../../declaration/operation.ts";
import { BIT_OPERATIONS } from "./bits.ts";
import { DIVIDES } from "./divide.ts";
import { EXTENDS } from "./extend.ts";
import { MULTIPLIES } from "./multiply.ts";
import { DUAL_MULTIPLIES } from "./multiply-dual.ts";
import { HALFWORD_MULTIPLIES } from "./multiply-halfwords.ts";
import { HIGH_MULTIPLIES } from "./multiply-high.ts";
import { PARALLEL_ARITHMETIC } from "./packed-arithmetic.ts";
import { BYTE_COMPARISONS } from "./packed-bytes.ts";
import { REARRANGEMENTS } from "./packed-rearranging.ts";
import { SATURATING } from "./saturating.ts";

/** All the arithmetic beyond the sixteen data-processing operations. */
export const ARITHMETIC_EXTENSIONS: readonly Operation[] = [
  ...MULTIPLIES,
  ...HALFWORD_MULTIPLIES,
  ...DUAL_MULTIPLIES,
  ...HIGH_MULTIPLIES,
  ...DIVIDES,
  ...SATURATING,
  ...PARALLEL_ARITHMETIC,
  ...BYTE_COMPARISONS,
  ...REARRANGEMENTS,
  ...EXTENDS,
  ...BIT_OPERATIONS,
];
