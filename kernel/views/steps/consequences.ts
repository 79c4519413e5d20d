import { hex } from "../../../machines/numbers.ts";
import { notesOn } from "../architectures.ts";
import { code, listed, phrase } from "../drawing/markup.ts";
import type { View } from "../view.ts";
import { addressWords } from "./parts.ts";
import type { Story, Write } from "./story.ts";

/** What any kind of instruction may also bring about: a call to the host, an exception, a new state, a jump. */
export function consequences(story: Story): View[] {
  const fields = story.writes().filter(({ name, before, after }) => before !== after && !story.register(name));
  return [
    ...story.all("host-call").map(({ name }) => phrase`The notebook serves the call: ${code(name)}.`),
    ...story.all("exception").map(({ name, vector }) => {
      return phrase`The processor takes the ${name} exception, and goes to its vector at ${addressWords(story, vector)}.`;
    }),
    ...fields.map((write) => fieldWords(story, write)),
    ...story.all("jump").map(({ target }) => phrase`The next instruction comes from ${addressWords(story, target)}.`),
  ];
}

function fieldWords(story: Story, { name, before, after }: Write): View {
  const { model } = story.scene.machine.core;
  const { modeField, modeName, fieldMeaning } = notesOn(model);
  if (name === modeField) {
    const values = story.generalWrites().map((write) => code(`${write.name} = ${hex(write.after)}`));
    const view = values.length > 0 ? phrase`, which sees ${listed(values)}` : undefined;
    return phrase`The mode changes from ${modeName(before)} to ${modeName(after)}${view}.`;
  }
  const meaning = fieldMeaning(model, name);
  return phrase`The status bit ${code(name)}${meaning && ` (${meaning})`} becomes ${after}.`;
}
