/** Something of a machine, beyond its core and RAM, whose state goes into snapshots. */
export interface Part<State = unknown> {
  /** A value that never changes. It is the very same one for as long as the part stays the same. */
  save(): State;
  restore(state: State): void;
}
