import { describeLesson } from "./lesson-checks.ts";

const EMPTY_TLB = "mov r0, #0 / mcr p15, 0, r0, c8, c7, 0";
const mapping = (low: string) =>
  `add r1, r1, r2, lsl #10 / add r1, r1, #${low} / mov r0, r0, lsr #20 / ldr r3, =TABLE / str r1, [r3, r0, lsl #2]`;

const translating = ({ tableBits = 10, isValid = "tst r1, #3" }) =>
  `ldr r1, =TABLE / mov r2, r0, lsr #20 / ldr r1, [r1, r2, lsl #2] / ${isValid} / beq no / tst r1, #1 / bne page / ` +
  "mov r1, r1, lsr #20 / mov r0, r0, lsl #12 / orr r0, r0, r1 / mov r0, r0, ror #12 / bx lr / " +
  `page: mov r1, r1, lsr #${tableBits} / mov r1, r1, lsl #${tableBits} / mov r2, r0, lsr #12 / and r2, r2, #255 / ` +
  `ldr r1, [r1, r2, lsl #2] / ${isValid} / beq no / ` +
  "mov r1, r1, lsr #12 / mov r0, r0, lsl #20 / orr r0, r0, r1 / mov r0, r0, ror #20 / bx lr / no: mvn r0, #0 / bx lr";

const noting = ({ saved = "r0-r3", store = "strb", rights = "0x550", forget = EMPTY_TLB, back = 8 }) =>
  `sub lr, lr, #${back} / push {${saved}, lr} / mrc p15, 0, r3, c6, c0, 0 / and r0, r3, #0xff000 / ` +
  `ldr r1, =DIRTY / movs r2, #1 / ${store} r2, [r1, r0, lsr #12] / ` +
  `ldr r1, =COARSE / ldr r2, [r1, r0, lsr #10]! / orr r2, r2, #${rights} / str r2, [r1] / ` +
  `${forget} / ldmfd sp!, {${saved}, pc}^`;

describeLesson("10-virtual-memory.md", {
  claims: [
    ["turns the MMU on", "(sctlr & 1) == 1 && physical(pc) == pc && physical(0x00e12345) == 0x00e12345"],
    ["ldr r1, =0x80000010", "r3 == 42 && phys32[0x00200010] == 42"],
    ["%walk 0x80000010", /0x00006000/, /0x00200c12/, /0x00200010/],
    ["ldr r1, =0x80100010", 'fault == "data abort"', /translation fault/i],
    ["%walk 0x80100010", /0x00006004/, /translation fault/i],
    ["%set cpsr=0xd0", "r0 == 43 && phys32[0x00200010] == 42", /permission fault/i],
    ["%walk 0x80100010 write user", /permission fault/i],
    ["%walk TABLE", /permission fault/i],
    ["stmia r0, {r1, r2}", "phys32[0x00305ffc] == 11 && phys32[0x00302000] == 22", /0x00302000/],
    ["%tlb", /0x40001000/, /0x80000000/],
    ["=0x00307ff2", "r3 == 22", /stale/],
    ["c8, c7, 1", "r3 == 33"],
    [
      "str r7, [r6]",
      "mem32[free] == 0x00402000 && physical(0x40080000) == 0x00400000 && physical(0x40020000) == 0x00401000",
      "phys32[0x00400000] == 5 && phys32[0x00400004] == 5 && phys32[0x00401000] == 5 && (cpsr & 0xff) == 0xd0",
    ],
    ["; as A", "r6 == 6 && r8 == 5"],
    ["%call switch(TABLE_B)", "r6 == 6 && mem32[r5] == 5 && mem32[free] == 0x00402000", /permission fault/i],
    ["str r6, [r5]", "instructions > 4000 && phys32[0x00402000] == 6 && physical(0x40020000) == 0x00402000"],
    ["as A, once more", "r9 == 5 && physical(0x40020000) == 0x00401000"],
  ],
  right: [
    ["map-section", "emptying the whole TLB", `${mapping("0x12")} / ${EMPTY_TLB} / bx lr`],
    ["map-section", "as cacheable memory", `${mapping("0x1e")} / ${EMPTY_TLB} / bx lr`],
    ["translate", "with a path for each kind", translating({})],
    ["note-write", "forgetting just that page", noting({ forget: "bic r3, r3, #0xff / mcr p15, 0, r3, c8, c7, 1" })],
  ],
  wrong: [
    ["map-section", "leaving a stale entry", `${mapping("0x12")} / bx lr`],
    ["map-section", "with AP always 3", `mov r2, #3 / ${mapping("0x12")} / ${EMPTY_TLB} / bx lr`],
    ["translate", "taking only 0 for invalid", translating({ isValid: "cmp r1, #0" })],
    ["translate", "with coarse tables on 4 KiB boundaries", translating({ tableBits: 12 })],
    ["note-write", "leaving a stale entry", noting({ forget: "nop" })],
    ["note-write", "skipping the store", noting({ back: 4 })],
    ["note-write", "losing r3", noting({ saved: "r0-r2" })],
    ["note-write", "storing a word", noting({ store: "str" })],
    ["note-write", "freeing one quarter of the page", noting({ rights: "0x30" })],
  ],
  questions: {
    // Entry 0x123 is at 0x448c: section 0x027. Entry 0x124 is at 0x4490: the coarse table at 0xe400, whose entry 2 is frame 0x00a5c.
    "be-the-mmu": ["first = 0x02745678", "second = 0x00a5c468"],
  },
});
