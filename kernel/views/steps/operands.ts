import type { MemoryEvent } from "../../../machines/engine/events.ts";
import { hex } from "../../../machines/numbers.ts";
import type { Box } from "../drawing/diagram.ts";
import { code, joined, listed, phrase, prose, strong } from "../drawing/markup.ts";
import { brief, decimalLines, describeValue, sizedHex } from "../format.ts";
import type { View } from "../view.ts";
import type { Figure } from "./figure.ts";
import {
  addressWords,
  flagsBox,
  flagWords,
  flow,
  inputBox,
  inputWords,
  operationBox,
  valueWords,
  writtenBox,
} from "./parts.ts";
import type { Story } from "./story.ts";

/** For any instruction: what it read and what it wrote. */
export function operandsFigure(story: Story): Figure {
  const told = story.all("operand");
  const reads = [...story.reads("general"), ...told.filter(({ isResult }) => !isResult)].map(({ name, value }) => ({
    register: name,
    value,
  }));
  // A new mode brings other registers into view, which is not a write to them.
  const results = story.changesMode ? [] : story.generalWrites();
  const writes = [
    ...results.map(({ name, after }) => ({ register: name, value: after })),
    ...told.filter(({ isResult }) => isResult).map(({ name, value }) => ({ register: name, value })),
  ];
  const introduction = summaryOf(story);
  const [loads, stores, flags] = [story.all("load"), story.all("store"), story.flags()];
  const inputs = [...reads.map((read) => inputBox(read)), ...loads.map(accessBox)];
  const outputs = [
    ...writes.map(({ register, value }) => writtenBox(story, register, value)),
    ...stores.map(accessBox),
    ...(flags.length > 0 ? [flagsBox(flags, "written")] : []),
  ];
  if (inputs.length + outputs.length === 0) return { introduction, stages: [] };
  const inMemory = ({ address, value, size }: MemoryEvent): View =>
    phrase`${valueWords(value, size)} at ${addressWords(story, address)}`;
  const read = listed([
    ...reads.map((input) =>
      story.register(input.register) ? inputWords(input) : phrase`the ${input.register} ${code(brief(input.value))}`,
    ),
    ...loads.map(inMemory),
  ]);
  const written = listed([
    ...writes.map(({ register, value }) => code(`${register} = ${describeValue(value)}`)),
    ...stores.map(inMemory),
    ...(flags.length > 0 ? [flagWords(flags)] : []),
  ]);
  const stages = [
    ...(inputs.length > 0 ? [phrase`It reads ${read}.`] : []),
    ...(outputs.length > 0 ? [phrase`It writes ${written}.`] : []),
  ];
  // Where a call or a change of mode is all that comes out, the sentences tell it better than a picture can.
  if (outputs.length === 0) return { introduction, stages };
  const picture = flow(
    inputs.map((box) => ({ box })),
    operationBox(story.step.instruction.name),
    outputs.map((box) => ({ box })),
  );
  return { introduction, picture, stages: [joined(stages, " ")] };
}

/** A summary that speaks of `rn` or `rm` comes with the form that says which they are. */
function summaryOf(story: Story): View | undefined {
  const help = story.help();
  if (!help) return undefined;
  const form = /\br([adnmst]|dlo|dhi)\b/.test(help.summary) ? ` Its form is \`${help.syntax[0]}\`.` : "";
  return prose(help.summary + form);
}

function accessBox({ kind, address, size, value }: MemoryEvent): Box {
  const digits = sizedHex(value, size);
  const [tone, main] = kind === "load" ? (["read", digits] as const) : (["written", strong(digits)] as const);
  return { shape: "memory", tone, caption: `memory ${hex(address)}`, main, details: decimalLines(value, size) };
}
