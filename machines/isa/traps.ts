export type AccessKind = "fetch" | "load" | "store";

/** Why an instruction did not complete. The core maps each to one of its exceptions, or to none. */
export type Trap =
  /** `reason` completes "This instruction is undefined: …", where more is known than that. */
  | { readonly kind: "undefined"; readonly reason?: string }
  | { readonly kind: "system-call"; readonly number: number }
  | { readonly kind: "breakpoint"; readonly number: number }
  | {
      readonly kind: "memory";
      readonly access: AccessKind;
      readonly cause: "unmapped" | "alignment";
      readonly address: number;
      readonly size: number;
    }
  | { readonly kind: "wait-for-interrupt" }
  /** The architecture promises no result, so showing one would teach a falsehood. `reason` is a whole sentence. */
  | { readonly kind: "unpredictable"; readonly reason: string }
  /** Hardware would do something that corebook does not. `what` names it, such as "CP15". */
  | { readonly kind: "unmodelled"; readonly what: string };

/** Thrown to abandon an instruction. It is no Error, because a stack trace would cost more than the trap. */
export class Trapped {
  constructor(readonly trap: Trap) {}
}
