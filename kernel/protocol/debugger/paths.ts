import murmurhash from "murmurhash";
import type { Source } from "../../notebook/layout.ts";

/** From these a front end works out a cell's path for itself. */
export const PATH_RULE = {
  hashMethod: "Murmur2",
  hashSeed: 0,
  // JupyterLab shows "Cell [3]" in place of a path only if the path has "ipykernel_" in it.
  tmpFilePrefix: "corebook/like_ipykernel_",
  tmpFileSuffix: ".s",
} as const;

/** The names that sources have in the protocol. Nothing is written to a disk. */
export class Paths {
  private readonly sources = new Map<string, Source>();
  private readonly paths = new WeakMap<Source, string>();

  pathOf(source: Source): string {
    const path = this.paths.get(source) ?? pathFor(source);
    this.paths.set(source, path);
    this.sources.set(path, source);
    return path;
  }

  sourceAt(path: string): Source | undefined {
    return this.sources.get(path);
  }
}

/** An editor's tab shows the last part of a path. */
function pathFor({ name, text, isCell }: Source): string {
  const { hashSeed, tmpFilePrefix, tmpFileSuffix } = PATH_RULE;
  const hash = murmurhash.v2(text, hashSeed);
  return isCell ? `${tmpFilePrefix}${hash}${tmpFileSuffix}` : `${hash}/${name}`;
}
