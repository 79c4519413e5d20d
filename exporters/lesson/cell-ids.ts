import { createHash } from "node:crypto";
import type { Cell, Role } from "./lesson.ts";
import { withoutRegions } from "./regions.ts";

const VALID_ID = /^[\w-]{1,64}$/;

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** Depends on nothing that students must not see, and on no other cell, so edits elsewhere leave it alone. */
function derivedId({ kind, source, role }: Omit<Cell, "id">): string {
  if (!role) return digest(`${kind}\n${withoutRegions(source).replace(/\s/g, "")}`);
  return roleId(role.kind, role.name);
}

export function roleId(kind: Role["kind"], name: string): string {
  return `${kind}-${name.length > 48 ? digest(name) : name}`;
}

/** Keeps the ids that a notebook came with, and makes one for each cell that has none or has another's. */
export function assignIds(cells: readonly (Omit<Cell, "id"> & { readonly id?: string })[]): Cell[] {
  const taken = new Set(cells.map((cell) => cell.id));
  const kept = new Set<string>();
  const copies = new Map<string, number>();
  return cells.map((cell) => {
    if (cell.id !== undefined && VALID_ID.test(cell.id) && !kept.has(cell.id)) {
      kept.add(cell.id);
      return { ...cell, id: cell.id };
    }
    const stem = derivedId(cell);
    let id = stem;
    while (taken.has(id)) {
      const copy = (copies.get(stem) ?? 1) + 1;
      copies.set(stem, copy);
      id = `${stem}-${copy}`;
    }
    taken.add(id);
    return { ...cell, id };
  });
}
