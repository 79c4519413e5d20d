import type { Comparison, FailureName } from "../../kernel/notebook/outputs.ts";
import type { View } from "../../kernel/views/view.ts";
import type { Diagnostic } from "../../machines/assembler/program.ts";

/** What a student wrote in each exercise's cell, by the exercise's name. One that was not found is absent. */
export type Answers = ReadonlyMap<string, string>;

/** What went wrong, as a student may be told it. Sentences have code in backticks. All of it is plain data. */
export interface Mistake {
  readonly kind: FailureName | "Missing";
  readonly message: string;
  readonly fix?: string;
  /** Such as `sum([1, 2], 2)`. */
  readonly input?: string;
  readonly comparison?: Comparison;
  /** Lines of the student's own answers, each with what it has to do with the mistake. */
  readonly lines: readonly Diagnostic[];
  /** The diagram of the instruction at fault. */
  readonly view?: View;
}

export interface TestResult {
  readonly name: string;
  readonly exercise: string;
  readonly points: number;
  readonly passed: boolean;
  readonly hidden: boolean;
  /** With "none", a student is not told even the test's name. */
  readonly feedback: "full" | "name" | "none";
  /** Only where `feedback` is "full", and the exercise has no mistake of its own that says it all. */
  readonly mistake?: Mistake;
  /** For the teacher alone: one line that is the same for students who went wrong in the same way. */
  readonly symptom?: string;
}

export interface ExerciseResult {
  readonly name: string;
  readonly kind: "code" | "short" | "written";
  /** As the student wrote it. */
  readonly answer?: string;
  /** The answer is missing or does not assemble, so that all its tests fail. */
  readonly mistake?: Mistake;
  readonly notes: readonly string[];
}

/** All that the machine can say about one submission. Written answers have no mark here. */
export interface Examination {
  readonly exercises: readonly ExerciseResult[];
  readonly tests: readonly TestResult[];
  /** The points of the tests that passed. */
  readonly score: number;
}
