/** Something to show. Both forms say the same, so that either can stand alone. */
export interface View {
  readonly html: string;
  readonly text: string;
}
