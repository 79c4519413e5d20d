import type { Item, Label } from "../../machines/assembler/program.ts";

/** What the views may know about the program in memory. */
export interface SourceMap {
  /** The label at or before an address, if the address lies within its extent. */
  labelNear(address: number): { readonly label: Label; readonly offset: number } | undefined;
  /** The statement that put something at an address. An ELF file has none. */
  itemAt(address: number): Item | undefined;
}
