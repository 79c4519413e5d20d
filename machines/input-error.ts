/** Wrong use or unreadable input. The message names the cause and the way out; the command line exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}
