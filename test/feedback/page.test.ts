import { beforeAll, describe, expect, test } from "vitest";
import { feedbackPage } from "../../exporters/feedback/page.ts";
import { Examiner } from "../../exporters/grading/examiner.ts";
import type { Graded } from "../../exporters/grading/submission.ts";
import { parseLesson } from "../../exporters/lesson/read.ts";
import { blankExercise } from "../../exporters/lesson/student-copy.ts";
import { gradedBy, wordsOf } from "./graded.ts";
import { BROKEN, HOMEWORK, RIGHT, SECRETS, WRONG } from "./homework.ts";

let examiner: Examiner;
beforeAll(async () => {
  examiner = await Examiner.of(parseLesson(HOMEWORK, "hw.md"));
});

async function pageFor(answers: Record<string, string>, rest?: Partial<Graded>) {
  return feedbackPage(examiner.assignment, await gradedBy(examiner, answers, rest));
}

function blanks() {
  const { cells } = examiner.assignment.lesson;
  return Object.fromEntries(
    cells.flatMap((cell) => (cell.role?.kind === "exercise" ? [[cell.role.name, blankExercise(cell)]] : [])),
  );
}

describe("a feedback page", () => {
  test("shows the score, and for a failure the input, both values, the line and its diagram", async () => {
    const page = await pageFor(WRONG);
    const words = wordsOf(page);
    expect(words).toContain("2.5 out of 14.5 so far");
    expect(words).toContain("Adding without wrapping round 2 tests failed 1.5 / 4.5");
    expect(words).toMatch(/Input sum\(\[256\], 1\) Expected 0x00000100 \(256\) Got 0x00000000/);
    expect(words).toMatch(/Line 3: add r0, r0, r1 .*ALU/);
    expect(page).toContain('<li class="blamed">        add r0, r0, r1</li>');
    expect(words).toContain("%forbid ldrb");
  });

  test("reveals no solution, short answer or hidden test, whatever was handed in", async () => {
    for (const answers of [WRONG, BROKEN, blanks(), {}]) expect(await pageFor(answers)).not.toMatch(SECRETS);
  });

  test("gives only the name with `feedback: name`, and only points with `none`, even if it is told more", async () => {
    const graded = await gradedBy(examiner, WRONG);
    const mistake = { kind: "Fault", message: "secret", lines: [] } as const;
    const tests = graded.tests.map((each) => (each.feedback === "full" ? each : { ...each, passed: false, mistake }));
    const page = feedbackPage(examiner.assignment, { ...graded, tests });
    expect(page).not.toMatch(SECRETS);
    expect(wordsOf(page)).toMatch(
      /clamp-top failed · hidden test 0 \/ 1 This test does not show its details\. • Other tests \D+ 0 \/ 0.5/,
    );
  });

  test("says once that an answer does not assemble, is blank, or has the same fault again", async () => {
    expect(wordsOf(await pageFor(BROKEN)).match(/0x102 does not fit/g)).toHaveLength(1);
    const blank = wordsOf(await pageFor(blanks()));
    expect(blank.match(/This exercise is blank/g)).toHaveLength(4);
    expect(blank).not.toContain("To fix it");
    expect(wordsOf(await pageFor({ sum: "add_up: bx lr" }))).toContain(
      "sum-rules failed 0 / 1 For the same reason as sum-any",
    );
  });

  test("has the teacher's marks, comments and changes", async () => {
    const written = [{ exercise: "why", points: 3, mark: 2.5, comment: "Name the flag." }];
    const words = wordsOf(await pageFor(RIGHT, { written, totalScore: 13 }));
    expect(words).toMatch(/13 out of 14.5 ✓/);
    expect(words).toContain("Marked by your teacher 2.5 / 3 Name the flag.");
    expect(words).toContain("Changed by your teacher −1");
  });

  test("keeps a student's text as text, and needs no other file", async () => {
    const text = '"><img src=x></title><script>';
    const page = await pageFor(
      {
        clamp: `${text}\nclamp_add: bx lr`,
        sum: `%${text}\nsum: bx lr ; ${text}`,
        predict: `%answer predict: r0 = ${text}`,
        why: text,
      },
      {
        ...{
          student: text,
          fullName: `A ${text}`,
          files: [text],
          remarks: [{ text: `\`${text}\``, needsAttention: true }],
        },
        written: [{ exercise: "why", points: 3, mark: 0, comment: text }],
      },
    );
    expect(page).not.toMatch(/<img|<script|<link|url\(|https?:/);
    expect(page.match(/<\/title>/g)).toHaveLength(1);
    expect(page.match(/&lt;img src=x&gt;/g)?.length).toBeGreaterThan(10);
  });

  test("stays small for an enormous answer", async () => {
    const page = await pageFor({
      clamp: `clamp_add: bx lr\n${"nop\n".repeat(5000)}`,
      sum: "x".repeat(50_000),
      why: "y".repeat(1e6),
    });
    expect(page.length).toBeLessThan(80_000);
    expect(wordsOf(page)).toMatch(/And 4,?601 more lines/);
  });
});
