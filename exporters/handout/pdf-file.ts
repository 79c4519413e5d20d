/* Chromium leaves the dictionaries of its PDFs uncompressed, so the little that is needed can be read as text. */

/** The page, counting from 1, of each element that a link leads to, by its id. Empty if the file does not say. */
export function pagesOfTargets(pdf: Buffer): Map<string, number> {
  const text = pdf.toString("latin1");
  const objects = new Map(
    [...text.matchAll(/^(\d+) 0 obj\n(<<[\s\S]*?>>)(?=\nendobj| stream)/gm)].map((m) => [m[1], m[2]]),
  );
  const catalogue = [...objects.values()].find((object) => object.includes("/Type /Catalog")) ?? "";
  const entry = (key: string): string => new RegExp(`/${key} (\\d+) 0 R`).exec(catalogue)?.[1] ?? "";
  const leaves = (number: string): string[] => {
    const kids = /\/Kids \[([^\]]*)\]/.exec(objects.get(number) ?? "")?.[1];
    return kids === undefined ? [number] : [...kids.matchAll(/(\d+) 0 R/g)].flatMap(([, kid]) => leaves(kid));
  };
  const pages = leaves(entry("Pages"));
  const targets = [...(objects.get(entry("Dests")) ?? "").matchAll(/\/(\S+) \[(\d+) 0 R/g)];
  return new Map(
    targets.filter(([, , page]) => pages.includes(page)).map(([, name, page]) => [idOf(name), pages.indexOf(page) + 1]),
  );
}

/** A name is escaped once as part of a URL, and again for PDF. */
function idOf(name: string): string {
  const unescaped = (text: string, pattern: RegExp): string =>
    text.replace(pattern, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(unescaped(unescaped(name, /#([\da-f]{2})/gi), /%([\da-f]{2})/gi), "latin1").toString();
}

/** Blanks the time of printing, and moves no byte. */
export function withoutDates(pdf: Buffer): Buffer {
  const text = pdf.toString("latin1").replace(/\/(?:Creation|Mod)Date \(D:[^)]*\)/g, (date) => " ".repeat(date.length));
  return Buffer.from(text, "latin1");
}
