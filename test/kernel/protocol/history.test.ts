import { expect, it } from "vitest";
import { History } from "../../../kernel/protocol/history.ts";

function historyOf(...sources: string[]) {
  const history = new History();
  for (const [index, source] of sources.entries()) history.add(index + 1, source);
  return history;
}

const counts = (history: History, request: Record<string, unknown>) =>
  (history.answer(request).history as unknown[][]).map(([, count]) => count);

it.each([
  [{ hist_access_type: "tail", n: 2 }, [3, 4]],
  [{ hist_access_type: "tail", n: 0 }, []],
  [{ hist_access_type: "tail", n: 9 }, [1, 2, 3, 4]],
  [{ hist_access_type: "range", session: 0, start: 2, stop: 4 }, [2, 3]],
  [{ hist_access_type: "range", session: 0, start: 3, stop: null }, [3, 4]],
  [{ hist_access_type: "range", session: -1, start: 0 }, []],
  [{ hist_access_type: "search", pattern: "mov*" }, [1, 3]],
  [{ hist_access_type: "search", pattern: "mov*", unique: true }, [3]],
  [{ hist_access_type: "search", pattern: "*r?, *1*", n: 2 }, [2, 3]],
  [{ hist_access_type: "search", pattern: "mov" }, []],
  [{ hist_access_type: "search", pattern: "@ ?" }, [4]],
])("answers %j", (request, expected) => {
  expect(counts(historyOf("mov r0, #1", "ldr r0, [r1]\nnop", "mov r0, #1", "@ 😀"), request)).toEqual(expected);
});

it("forgets the oldest cells when they take too much memory", () => {
  const large = "x".repeat(1_500_000);
  expect(counts(historyOf(large, large, large), { hist_access_type: "tail" })).toEqual([2, 3]);
});
