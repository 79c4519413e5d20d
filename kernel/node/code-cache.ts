// What `corebook install`, the launcher and the kernel's bundle agree on.

/** Names the file of compiled code. Without it, or if it is stale, the kernel only starts more slowly. */
export const CACHE_VARIABLE = "COREBOOK_CODE_CACHE";
/** `kernel.js --write-cache FILE` makes that file. */
export const WRITE_CACHE = "--write-cache";

export interface KernelBundle {
  main(connectionFile: string | undefined): Promise<void>;
  /** Does what a kernel usually does, since V8 compiles a function only when it is first called. */
  rehearse(): Promise<void>;
}
