import type { Operation } from "../../declaration/operation.ts";

export const ARITHMETIC_EXTENSIONS: readonly Operation[] = [];
