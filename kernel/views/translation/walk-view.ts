import { addressFields, descriptorFields, type Field } from "../../../machines/isa/arm/system/fields.ts";
import type { Grant, Inquiry, Verdict } from "../../../machines/isa/arm/system/inspection.ts";
import type { Mmu } from "../../../machines/isa/arm/system/mmu.ts";
import type { Descriptor } from "../../../machines/isa/arm/system/tables.ts";
import { hex } from "../../../machines/numbers.ts";
import { Diagram, type Node, stageBadge } from "../drawing/diagram.ts";
import { callout, frame, heading, lines, paragraph, phrase, prose, quiet, strong } from "../drawing/markup.ts";
import type { Tone } from "../drawing/theme.ts";
import { digitsOf } from "../encoding/bit-row.ts";
import { memoryName, physicalScene, type Scene } from "../scene.ts";
import type { View } from "../view.ts";
import { fieldRow } from "./field-row.ts";
import {
  accessName,
  byteSize,
  faultName,
  INVALIDATE_TLB,
  permissionBits,
  rightsSentence,
  staleDifference,
} from "./wording.ts";

const ROLES = {
  "no access": "no access, so every access faults",
  client: "a client, so the permissions are checked",
  manager: "a manager, so the permissions are not checked",
} as const;

export function walkView(scene: Scene, mmu: Mmu, inquiry: Inquiry): View {
  const { access, modified, walk, byTables } = inquiry;
  const { grant } = byTables;
  const stages = [
    ...walk.descriptors.map((descriptor) => descriptorStage(mmu, inquiry, descriptor)),
    ...(grant ? [{ sentence: domainSentence(mmu, grant) }] : []),
    ...(grant?.role === "client" ? [{ sentence: permissionSentence(inquiry, grant) }] : []),
  ];
  const off = "The MMU is off, so addresses are not translated. This is what would happen with it on.";
  const moved = `The process ID in \`fcseidr\` first moves the address to ${hex(modified)}.`;
  return frame(
    lines(
      heading(`Translating ${hex(access.address)}`, `${accessName(access)}, with ${mmu.format} tables`),
      mmu.isOn ? undefined : paragraph(quiet(off)),
      modified === access.address ? undefined : paragraph(prose(moved)),
      fieldRow(addressFields(modified, walk), ({ name }) => (name.endsWith("index") ? "read" : undefined)),
      route(inquiry),
      ...stages.flatMap(({ sentence, picture }: Stage, index) => [
        paragraph(phrase`${stageBadge(index + 1)} ${prose(sentence)}`),
        picture,
      ]),
      callout(byTables.fault ? "warning" : "good", outcome(scene, inquiry)),
      tlbNote(mmu, inquiry),
    ),
  );
}

interface Stage {
  readonly sentence: string;
  readonly picture?: View;
}

function baseRegister({ walk }: Inquiry): string {
  return walk.isUpper ? "ttbr1" : "ttbr0";
}

function route(inquiry: Inquiry): View {
  const { walk, byTables } = inquiry;
  const { fault, grant } = byTables;
  const diagram = new Diagram();
  const main = hex(walk.descriptors[0].table);
  let last: Node = diagram.place(0, 0, { shape: "value", tone: "plain", caption: baseRegister(inquiry), main });
  for (const { level, address, value, kind } of walk.descriptors) {
    const contents =
      value === undefined ? { main: "no memory" } : { main: hex(value), details: [kind.replace("extended ", "")] };
    const node = diagram.place(level, 0, { shape: "memory", tone: "read", caption: `at ${hex(address)}`, ...contents });
    diagram.connect(last, node, { stage: level });
    last = node;
  }
  const end = fault
    ? { tone: "warning" as const, caption: fault.cause === "table" ? "external" : fault.cause, main: "abort" }
    : { tone: "good" as const, caption: "physical", main: hex(grant?.physical ?? 0) };
  diagram.connect(last, diagram.place(3, 0, { shape: "value", ...end }));
  return diagram.draw();
}

function descriptorStage(mmu: Mmu, inquiry: Inquiry, descriptor: Descriptor): Stage {
  const { level, table, index, address, value } = descriptor;
  const start =
    level === 1 ? `\`${baseRegister(inquiry)}\` puts the first-level table at ${hex(table)}. Its entry` : "Its entry";
  const where = `${start} ${shortHex(index)} is at ${hex(table)} + 4 × ${shortHex(index)} = ${hex(address)}`;
  if (value === undefined) return { sentence: `${where}, where there is no memory.` };
  const toneOf = ({ name }: Field): Tone | undefined => (name === "base" || name === "table" ? "read" : undefined);
  return {
    sentence: `${where}, and holds ${hex(value)}: ${meaningOf(inquiry, descriptor)}.`,
    picture: fieldRow(descriptorFields(descriptor, mmu.format), toneOf),
  };
}

function meaningOf({ walk: { descriptors, mapping } }: Inquiry, { level, kind, value = 0 }: Descriptor): string {
  if (level < descriptors.length) return `a ${kind} at ${hex(descriptors[level].table)}`;
  if (mapping)
    return `${kind.startsWith("e") ? "an" : "a"} ${kind} of ${byteSize(2 ** mapping.bits)} at ${hex(mapping.physical)}`;
  return `the type ${digitsOf(value & 3, 2)} maps nothing${value & 3 ? " in this kind of table" : ""}`;
}

function domainSentence({ domains }: Mmu, { mapping: { domain }, role }: Grant): string {
  const bits = `Bits ${2 * domain + 1}:${2 * domain} of \`dacr\` are ${digitsOf((domains >>> (2 * domain)) & 3, 2)}`;
  return `The domain is ${domain}. ${bits}: ${ROLES[role]}.`;
}

function permissionSentence({ access, modified, byTables }: Inquiry, grant: Grant): string {
  const { permissions, bits } = grant.mapping;
  const quarter = (modified >>> (bits - 2)) & 3;
  const which = permissions.length > 1 ? `The address is in the quarter of the page that AP${quarter} guards. ` : "";
  const control = grant.permission === 0 ? ", which leaves it to the S and R bits of `sctlr`" : "";
  const never = grant.executeNever ? " XN is 1: no code may run from it." : "";
  const result = `So ${accessName(access)} is ${byTables.fault ? "refused" : "allowed"}.`;
  return `${which}${permissionBits(grant)}${control}: ${rightsSentence(grant)}.${never} ${result}`;
}

function outcome(scene: Scene, inquiry: Inquiry): View {
  const { grant, fault } = inquiry.byTables;
  if (fault || !grant) return prose(`The tables give ${abortOf(inquiry, inquiry.byTables)}`);
  const { physical, mapping } = grant;
  const { bus, ports } = scene.machine.memory;
  const name = memoryName(physicalScene(scene), physical);
  const missing =
    bus.holds(physical, 1) || ports?.holds(physical) ? "" : " There is no memory there, so the access aborts.";
  const sum = `${hex(mapping.physical)} + ${shortHex(physical - mapping.physical)}`;
  const opening = inquiry.byTlb?.isStale ? "By the tables, the" : "The";
  return phrase`${opening} physical address is ${sum} = ${strong(hex(physical))}${name && ` (${name})`}.${missing}`;
}

function abortOf({ access, modified }: Inquiry, { fault }: Verdict): string {
  if (!fault) return "no abort.";
  const status = hex(fault.status, 2);
  return access.kind === "fetch"
    ? `a prefetch abort: a ${faultName(fault)}, with ${status} in \`ifsr\`.`
    : `a data abort: a ${faultName(fault)}, with ${status} in \`dfsr\` and ${hex(modified)} in \`dfar\`.`;
}

function tlbNote({ isOn }: Mmu, inquiry: Inquiry): View | undefined {
  const { byTlb } = inquiry;
  if (!byTlb?.isStale) {
    const note = byTlb ? "The TLB holds this translation, so the processor need not walk the tables." : undefined;
    return isOn ? paragraph(quiet(note ?? "The TLB has no entry for this address.")) : undefined;
  }
  const result = byTlb.fault ? `takes ${abortOf(inquiry, byTlb)}` : `goes to ${hex(byTlb.grant?.physical ?? 0)}.`;
  const rest = `${staleDifference(inquiry)} The processor uses the TLB, so the access ${result} ${INVALIDATE_TLB} invalidates the TLB.`;
  return callout("warning", phrase`${strong("But the TLB holds a stale entry.")} ${prose(rest)}`);
}

function shortHex(value: number): string {
  return hex(value, 1);
}
