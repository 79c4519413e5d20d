import type { CoreModel } from "../isa/architecture.ts";
import { ARM_TARGET } from "../isa/arm/assembly/target.ts";
import type { Target } from "./target.ts";

export const TARGETS: Readonly<Record<CoreModel["architecture"], Target>> = { arm: ARM_TARGET };
