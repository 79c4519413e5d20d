import type { Core } from "./architecture.ts";
import type { AccessSize, Cpu, Routine, RuntimeWord, Word } from "./cpu.ts";
import type { Behaviour } from "./declaration/operation.ts";
import type { Trap } from "./traps.ts";

interface Variable extends RuntimeWord {
  readonly name: string;
}

/** Every word that is not a constant came from `Transcriber.result`. */
const sourceOf = (word: Word): string => (typeof word === "number" ? String(word | 0) : (word as Variable).name);

/** A Cpu that does nothing, and writes down each call that is made to it. */
class Transcriber implements Cpu {
  readonly address: number;
  readonly size: number;
  readonly explain = undefined;
  readonly lines: string[] = [];
  /** The traps and routines that the lines refer to. */
  readonly objects: unknown[] = [];
  /** The lines hold only while these slots have these values. */
  readonly settings = new Map<number, number>();

  constructor(private readonly real: Cpu) {
    this.address = real.address;
    this.size = real.size;
  }

  setting(slot: number): number {
    const value = this.real.setting(slot);
    this.settings.set(slot, value);
    return value;
  }

  when(condition: Word, then: () => void, otherwise?: () => void): void {
    this.lines.push(`if (${sourceOf(condition)} !== 0) {`);
    then();
    this.lines.push("} else {");
    otherwise?.();
    this.lines.push("}");
  }

  trap(trap: Trap): void {
    this.lines.push(`cpu.trap(objects[${this.objects.push(trap) - 1}]);`);
  }

  call<C extends Core>(routine: Routine<C>, first: Word = 0, second: Word = 0): Word {
    const name = `objects[${this.objects.push(routine) - 1}]`;
    return this.result("call", { runtime: true, name } as Variable, first, second);
  }

  read = (slot: number): Word => this.result("read", slot);
  write = (slot: number, value: Word): Word => this.result("write", slot, value);
  load = (size: AccessSize, address: Word, access: number): Word => this.result("load", size, address, access);
  store = (size: AccessSize, address: Word, value: Word, access: number): Word =>
    this.result("store", size, address, value, access);
  jump = this.transcribed("jump");
  add = this.transcribed("add");
  subtract = this.transcribed("subtract");
  multiply = this.transcribed("multiply");
  multiplyHighSigned = this.transcribed("multiplyHighSigned");
  multiplyHighUnsigned = this.transcribed("multiplyHighUnsigned");
  divideSigned = this.transcribed("divideSigned");
  divideUnsigned = this.transcribed("divideUnsigned");
  and = this.transcribed("and");
  or = this.transcribed("or");
  xor = this.transcribed("xor");
  shiftLeft = this.transcribed("shiftLeft");
  shiftRight = this.transcribed("shiftRight");
  shiftRightSigned = this.transcribed("shiftRightSigned");
  rotateRight = this.transcribed("rotateRight");
  countLeadingZeros = this.transcribed("countLeadingZeros");
  equal = this.transcribed("equal");
  lessSigned = this.transcribed("lessSigned");
  lessUnsigned = this.transcribed("lessUnsigned");
  select = this.transcribed("select");

  private transcribed(method: keyof Cpu): (...words: Word[]) => Word {
    return (...words) => this.result(method, ...words);
  }

  private result(method: keyof Cpu, ...words: Word[]): Variable {
    const name = `word${this.lines.length}`;
    this.lines.push(`const ${name} = cpu.${method}(${words.map(sourceOf).join(", ")});`);
    return { runtime: true, name };
  }
}

/**
 * The same calls to the Cpu as `general` makes at `cpu.address`, with every test of its operands gone.
 * It hands back to `general` while recording, or if a setting has changed. Its source holds nothing but numbers.
 */
export function specialise(general: Behaviour, cpu: Cpu): Behaviour {
  const transcriber = new Transcriber(cpu);
  general(transcriber);
  const changes = Array.from(transcriber.settings, ([slot, value]) => ` || cpu.setting(${slot}) !== ${value}`);
  const source = `return function specialised(cpu) {
    if (cpu.explain !== undefined${changes.join("")}) return general(cpu);
    ${transcriber.lines.join("\n")}
  }`;
  try {
    return new Function("general", "objects", source)(general, transcriber.objects);
  } catch (error) {
    // A content security policy may forbid making functions.
    if (error instanceof EvalError) return general;
    throw error;
  }
}
