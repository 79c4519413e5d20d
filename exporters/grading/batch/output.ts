import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../machines/input-error.ts";
import { isFolder, isSameFile } from "../../files.ts";

/** By this, a page that an earlier run wrote is told from a file of the teacher's. */
const SIGNATURE = "\n<!-- Feedback from corebook grade -->\n";
const DRAFTS = /^\.corebook-drafts-(\d+)$/;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** The folder of results. Pages wait out of sight until all are made, so a run that is stopped changes nothing. */
export class Output {
  readonly grades: string;
  readonly marks: string;
  readonly report: string;
  readonly gradebook: string;
  readonly feedback: string;
  readonly stale: string;
  private readonly drafts: string;
  private readonly pages: string[] = [];

  constructor(readonly folder: string) {
    this.grades = join(folder, "grades.csv");
    this.marks = join(folder, "marks.csv");
    this.report = join(folder, "report.html");
    this.gradebook = join(folder, "gradebook-filled.csv");
    this.feedback = join(folder, "feedback");
    this.stale = join(folder, "stale-feedback");
    this.drafts = join(folder, `.corebook-drafts-${process.pid}`);
  }

  /** All that this run or an earlier one may have put there. */
  get paths(): string[] {
    const drafts = this.oldDrafts().map(({ path }) => path);
    return [this.grades, this.marks, this.report, this.gradebook, this.feedback, this.stale, ...drafts];
  }

  refuseToReplace(inputs: readonly string[]): void {
    const file = [this.folder, this.feedback].find((path) => existsSync(path) && !isFolder(path));
    if (file) throw new InputError(`${file} is a file, and the results need a folder there. Choose another with -o.`);
    const input = inputs.find((path) =>
      [this.grades, this.report, this.gradebook].some((out) => isSameFile(path, out)),
    );
    if (input)
      throw new InputError(`${input} would be replaced by the results. Rename it, or choose another folder with -o.`);
  }

  open(): void {
    for (const { path, pid } of this.oldDrafts()) {
      if (pid === process.pid || !isRunning(pid)) rmSync(path, { recursive: true, force: true });
    }
    mkdirSync(this.drafts, { recursive: true });
  }

  draft(page: string, html: string): void {
    writeFileSync(join(this.drafts, String(this.pages.length)), html + SIGNATURE);
    this.pages.push(page);
  }

  /** Puts the pages in place, and gives the names of the earlier ones that had to be moved aside. */
  publish(): string[] {
    const current = new Set(this.pages);
    mkdirSync(this.feedback, { recursive: true });
    const stale = readdirSync(this.feedback, { withFileTypes: true })
      .filter((file) => file.isFile() && file.name.endsWith(".html") && !current.has(file.name))
      .map(({ name }) => name)
      .filter((name) => readFileSync(join(this.feedback, name), "utf8").endsWith(SIGNATURE));
    if (stale.length > 0) mkdirSync(this.stale, { recursive: true });
    for (const name of stale) renameSync(join(this.feedback, name), join(this.stale, name));
    for (const [index, page] of this.pages.entries())
      renameSync(join(this.drafts, String(index)), join(this.feedback, page));
    return stale;
  }

  close(): void {
    rmSync(this.drafts, { recursive: true, force: true });
  }

  private oldDrafts(): { readonly path: string; readonly pid: number }[] {
    return (isFolder(this.folder) ? readdirSync(this.folder) : []).flatMap((name) => {
      const pid = DRAFTS.exec(name)?.[1];
      return pid === undefined ? [] : { path: join(this.folder, name), pid: Number(pid) };
    });
  }
}
