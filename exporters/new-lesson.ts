import { existsSync } from "node:fs";
import { parse } from "node:path";
import { InputError } from "../machines/input-error.ts";
import { writeAtomically } from "./files.ts";

const FENCE = "```";

function template(title: string): string {
  return `---
kernelspec: {name: corebook, display_name: corebook, language: assembly}
---
# ${title}

Explain the idea here, and show it at work in a cell that students can run and change.

${FENCE}{code-cell}
%set r0=3 r1=7
cmp r0, r1
${FENCE}

## Exercise: the smaller number

Write \`smaller\`, which returns in r0 the smaller of the signed numbers in r0 and r1.

${FENCE}{code-cell}
:exercise: smaller

%%define
smaller:
        ; BEGIN SOLUTION
        cmp   r0, r1
        movgt r0, r1
        ; END SOLUTION
        bx    lr
${FENCE}

${FENCE}{code-cell}
:test: smaller-examples

%call smaller(7, 3)
%expect r0 == 3
%call smaller(2, 9)
%expect r0 == 2
${FENCE}

${FENCE}{code-cell}
:test: smaller-any
:points: 2
:hidden: true
:feedback: full

%random a=any b=any
%call smaller(a, b)
%expect r0 == solution
${FENCE}
`;
}

/** Writes a lesson to start from, and gives its path. */
export function newLesson(name: string): string {
  if (/(^|[\\/])\s*$/.test(name)) throw new InputError('give the lesson a name, as in "corebook new loops".');
  if (/\.ipynb$/i.test(name)) throw new InputError("a new lesson is a Markdown file. Leave .ipynb out of its name.");
  const path = /\.md$/i.test(name) ? name : `${name}.md`;
  if (existsSync(path)) throw new InputError(`${path} is there already. Choose another name.`);
  const words = parse(path)
    .name.replace(/^\d+[-_ ]+(?=.)/, "")
    .replace(/[-_\s]+/g, " ");
  writeAtomically(path, template(words.charAt(0).toUpperCase() + words.slice(1)));
  return path;
}
