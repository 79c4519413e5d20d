import type { MemoryAccess } from "../../../memory/translator.ts";
import { Control } from "./profiles.ts";
import type { Mapping, Walk } from "./tables.ts";

export type Rights = "none" | "read" | "read and write";
/** The reserved value of a domain's two bits acts as no access. */
export type DomainAccess = "no access" | "client" | "manager";

export interface MmuFault {
  /** "table" is a descriptor at an address with no memory. */
  readonly cause: "translation" | "domain" | "permission" | "table";
  /** The low byte of the fault status register: the domain, and the code. */
  readonly status: number;
}

const [NONE, READ, BOTH] = ["none", "read", "read and write"] as const;
/** For privileged modes and User mode, by APX and AP. */
const RIGHTS: readonly (readonly [Rights, Rights])[] = [
  [NONE, NONE],
  [BOTH, NONE],
  [BOTH, READ],
  [BOTH, BOTH],
  [NONE, NONE],
  [READ, NONE],
  [READ, READ],
  [READ, READ],
];
/** For a section. A page's is 2 more. */
const CODES = { translation: 0b0101, domain: 0b1001, permission: 0b1101, table: 0b1100 } as const;

export function domainAccess(domains: number, domain: number): DomainAccess {
  return (["no access", "client", "no access", "manager"] as const)[(domains >>> (2 * domain)) & 3];
}

/** The AP bits that apply to an address. */
export function permissionAt({ permissions, bits }: Mapping, address: number): number {
  return permissions[(address >>> (bits - 2)) & (permissions.length - 1)];
}

/** Where AP is 0, the S and R bits of the control register decide. */
export function rightsOf(permission: number, control: number): { readonly privileged: Rights; readonly user: Rights } {
  const bits = permission === 0 ? control & (Control.system | Control.rom) : 0;
  const [privileged, user] =
    bits === Control.system ? [READ, NONE] : bits === Control.rom ? [READ, READ] : RIGHTS[permission];
  return { privileged, user };
}

/** For a walk that found no mapping. */
export function walkFault({ descriptors, domain }: Walk): MmuFault {
  const { level, value } = descriptors[descriptors.length - 1];
  return faultOf(value === undefined ? "table" : "translation", level === 2, domain);
}

export function accessFault(
  mapping: Mapping,
  access: MemoryAccess,
  domains: number,
  control: number,
): MmuFault | undefined {
  const fault = (cause: MmuFault["cause"]): MmuFault =>
    faultOf(cause, !mapping.kind.endsWith("section"), mapping.domain);
  const role = domainAccess(domains, mapping.domain);
  if (role !== "client") return role === "manager" ? undefined : fault("domain");
  const rights = rightsOf(permissionAt(mapping, access.address), control)[access.isPrivileged ? "privileged" : "user"];
  const isAllowed = access.kind === "store" ? rights === BOTH : rights !== NONE;
  return isAllowed && !(access.kind === "fetch" && mapping.executeNever) ? undefined : fault("permission");
}

function faultOf(cause: MmuFault["cause"], isPage: boolean, domain: number): MmuFault {
  return { cause, status: (domain << 4) | (CODES[cause] + (isPage ? 2 : 0)) };
}
