// All of the JupyterLab extension. JupyterLab loads it as a module-federation container, which is just an object with
// `init` and `get`. It brings no CodeMirror: an editor works only with the copy that JupyterLab itself shares.
import type * as CodeMirror from "@codemirror/language";
import { KERNEL_NAME, languageInfo } from "../notebook/identity.ts";
import { assemblyParser } from "./language.ts";

/** By package, then by version. */
type SharedModules = Record<string, Record<string, { readonly loaded?: unknown; get(): Promise<() => unknown> }>>;

/** The part of JupyterLab's IEditorLanguageRegistry that is used here. */
interface Languages {
  addLanguage(language: {
    readonly name: string;
    readonly displayName: string;
    readonly alias: readonly string[];
    readonly mime: string;
    readonly support: CodeMirror.LanguageSupport;
  }): void;
}

let shared: SharedModules = {};

async function sharedModule<Module>(name: string): Promise<Module> {
  const versions = Object.values(shared[name] ?? {});
  const chosen = versions.find(({ loaded }) => loaded) ?? versions[0];
  if (!chosen) throw new Error(`corebook cannot highlight assembly, because this JupyterLab does not share ${name}.`);
  return (await chosen.get())() as Module;
}

async function plugin(): Promise<object> {
  const { IEditorLanguageRegistry } = await sharedModule<{ IEditorLanguageRegistry: unknown }>(
    "@jupyterlab/codemirror",
  );
  const { LanguageSupport, StreamLanguage } = await sharedModule<typeof CodeMirror>("@codemirror/language");
  return {
    id: `${KERNEL_NAME}:highlighting`,
    description: "Highlights assembly and corebook's commands.",
    autoStart: true,
    requires: [IEditorLanguageRegistry],
    activate: (_application: unknown, languages: Languages): void =>
      languages.addLanguage({
        name: languageInfo.codemirror_mode,
        displayName: "Assembly (corebook)",
        // The names of a fenced block in Markdown.
        alias: ["asm", "assembly", "arm", "armasm"],
        mime: languageInfo.mimetype,
        support: new LanguageSupport(StreamLanguage.define(assemblyParser)),
      }),
  };
}

const page = globalThis as { _JUPYTERLAB?: Record<string, object> };
page._JUPYTERLAB ??= {};
page._JUPYTERLAB[KERNEL_NAME] = {
  init(modules: SharedModules): void {
    shared = modules;
  },
  async get(): Promise<() => object> {
    const module = { __esModule: true, default: await plugin() };
    return () => module;
  },
};
