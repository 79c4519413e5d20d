/** Something to show. Both forms say the same, so that either can stand alone. */
export interface View {
  readonly html: string;
  readonly text: string;
}

/** One under another. Plain text gets a blank line between views, except between one-line ones. */
export function stack(...views: (View | undefined)[]): View {
  const shown = views.filter((view): view is View => view !== undefined && view.html !== "");
  const isLong = ({ text }: View): boolean => text.includes("\n");
  const text = shown
    .filter((view) => view.text !== "")
    .map((view, index, all) => (index > 0 && (isLong(view) || isLong(all[index - 1])) ? `\n${view.text}` : view.text));
  return { html: shown.map(({ html }) => html).join(""), text: text.join("\n") };
}
