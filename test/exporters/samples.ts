import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../references/tools.ts";

export const FRONT_MATTER = "---\nkernelspec: {name: corebook, display_name: corebook, language: assembly}\n---\n";

export const code = (...lines: string[]) => ["```{code-cell}", ...lines, "```", ""].join("\n");

/** Whatever students must not see has "secret" in it. */
export const ASSIGNMENT = `---
kernelspec: {name: corebook, display_name: corebook, language: assembly}
notes: secret remark
---
# Saturação

Write \`clamp_add\`.

${code(":exercise: clamp", ":draft: secret", "%%define", "clamp_add:", "    ; BEGIN SOLUTION", "    qadd r0, r0, r1 ; secret", "    ; END SOLUTION", "    bx lr")}
${code(":test: small", ":limit: 500", "%call clamp_add(1, 2)", "%expect r0 == 3")}
${code(":test: secret-overflow", ":points: 2.5", ":hidden: true", "%call clamp_add(0x7ffffff0, 0x20)", "%expect r0 == 0x7fffffff")}`;

/** Every corner of the notation. */
export const AWKWARD = `${FRONT_MATTER}
First

+++
Second, with an example:

\`\`\`asm
mov r0, #1
+++
\`\`\`
+++ {"tags": ["note"], "slideshow": {"slide_type": "slide"}}

  Third: ünïcödé ← 🙂

- A list

  \`\`\`{code-cell}
  nop
  \`\`\`

\`\`\`{code-cell} text
---
tags: [raises-exception]
jupyter:
  source_hidden: yes
---

\tudf #0
\`\`\`
\`\`\`\`{code-cell}
/*
\`\`\`
*/
\`\`\`\`
~~~{raw-cell}
:raw_mimetype: text/latex
:when: "2026-01-02"
:axis: y

\\newpage
~~~
${code("", ":not an option")}
${code("", "--- nor this")}
${code()}
${code()}
Last
`;

export function notebookText(cells: object[], metadata: object = {}) {
  const full = cells.map((cell) => ({ cell_type: "code", metadata: {}, source: "", ...cell }));
  return JSON.stringify({ cells: full, metadata, nbformat: 4, nbformat_minor: 5 }, null, 1);
}

export function nbgrader(grade_id: string, settings: object) {
  return { nbgrader: { schema_version: 3, grade: false, solution: false, locked: false, grade_id, ...settings } };
}

export function saved(name: string, contents: string | Uint8Array, folder = scratchFolder()) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}
