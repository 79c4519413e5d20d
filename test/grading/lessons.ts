import { parseLesson } from "../../exporters/lesson/read.ts";

/** A MyST code cell. */
export const cell = (source: string, options: Record<string, unknown> = {}) =>
  `\`\`\`{code-cell}\n${Object.entries(options)
    .map(([key, value]) => `:${key}: ${value}\n`)
    .join("")}\n${source}\n\`\`\`\n`;

export const solution = (source: string) => `; BEGIN SOLUTION\n${source}\n; END SOLUTION`;

export const lessonText = (...parts: string[]) =>
  `---\nkernelspec: {name: corebook, display_name: corebook, language: assembly}\n---\n# Homework\n\n${parts.join("\n")}`;

export const lessonOf = (...parts: string[]) => parseLesson(lessonText(...parts), "homework.md");
