import { notesOn } from "../architectures.ts";
import { code, phrase } from "../drawing/markup.ts";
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

function fieldWords({ scene }: Story, { name, before, after }: Write): View {
  const { model } = scene.machine.core;
  const { modeField, modeName, fieldMeaning } = notesOn(model);
  if (name === modeField) {
    return phrase`The mode changes from ${modeName(before)} to ${modeName(after)}, whose banked registers come into use.`;
  }
  const meaning = fieldMeaning(model, name);
  return phrase`The status bit ${code(name)}${meaning && ` (${meaning})`} becomes ${after}.`;
}
