// Cells for the protocol's tests. They talk to the console by ARMSim#'s calls.

/** Says that it has started, and then counts in r4 until it is stopped. */
export const ENDLESS = `%limit 1000000000000
    ldr r0, =started
    swi 0x02
    mov r4, #0
again:
    add r4, r4, #1
    b again
started: .asciz "started\\n"`;

/** Reads a number into r0. */
export const READ_NUMBER = "mov r0, #0\nswi 0x6c";

export const FLOOD_LINES = 500_000;

/** Prints 20 MB, and then sets r5. */
export const FLOOD = `    ldr r4, =${FLOOD_LINES}
again:
    ldr r0, =line
    swi 0x02
    subs r4, r4, #1
    bne again
    mov r5, #77
line: .asciz "All work and no play makes a dull core.\\n"`;
