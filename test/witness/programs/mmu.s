@ Tries accesses under translation tables, and prints a line for each. The test appends `worlds`, which sets the tables
@ up and makes the accesses. The program lies at address 0, in a section that every world maps to itself.
        .syntax unified
        .equ HOST, 0x123456
        .equ SUPERVISOR, 0xd3
        .equ DATA, 0x800000
        .equ DATA_END, 0xa00000
        .equ HIGH_VECTORS, 0xf0000      @ Where 0xffff0000 leads.

        .arm
        b       _start
        b       .
        b       on_call
        b       on_prefetch_abort
        b       on_data_abort

@ These mark r8, to show that they were the ones used.
high_vectors:
        .space  8
        ldr     pc, 1f
        ldr     pc, 2f
        ldr     pc, 3f
1:      .word   on_call
2:      .word   high_prefetch_abort
3:      .word   high_data_abort

@ An access leaves its vector in r8, the fault status in r9, the fault address in r10 and the way back in r12.
@ It goes on at r11. A fetch that succeeds finds an `svc` whose number tells its physical address.
on_call:
        ldr     r0, [lr, #-4]
        b       resume

high_prefetch_abort:
        orr     r8, r8, #0x100
on_prefetch_abort:
        orr     r8, r8, #0x0c
        mrc     p15, 0, r9, c5, c0, 1
        sub     r10, lr, #4
        b       resume

@ If r7 is set, the first abort makes every domain a manager and runs the instruction again.
high_data_abort:
        orr     r8, r8, #0x100
on_data_abort:
        tst     r8, #0x10
        orrne   r8, r8, #0x200
        bne     resume
        orr     r8, r8, #0x10
        mrc     p15, 0, r9, c5, c0, 0
        mrc     p15, 0, r10, c6, c0, 0
        sub     r12, r11, lr
        cmp     r7, #0
        beq     resume
        mvn     r7, #0
        mcr     p15, 0, r7, c3, c0, 0
        subs    pc, lr, #8

resume: msr     cpsr_c, #SUPERVISOR
        mov     pc, r11

@ Takes r0 to r7 from the words after the call, and returns past them.
prepare:
        ldm     lr!, {r0-r7}
        mov     r8, #0
        mov     r9, #0
        mov     r10, #0
        mov     r12, #0
        mov     pc, lr

@ Prints r0 to r5, r8 to r10 and r12, and takes the domains from r6 again.
report: mcr     p15, 0, r6, c3, c0, 0
        push    {r0-r5, r8-r10, r12}
        ldr     r1, =line
        mov     r2, #10
1:      pop     {r3}
        mov     r4, #8
2:      mov     r0, r3, lsr #28
        cmp     r0, #10
        addlo   r0, r0, #'0'
        addhs   r0, r0, #'a' - 10
        strb    r0, [r1], #1
        mov     r3, r3, lsl #4
        subs    r4, r4, #1
        bne     2b
        subs    r2, r2, #1
        movne   r0, #' '
        moveq   r0, #'\n'
        strb    r0, [r1], #1
        bne     1b
        mov     r4, lr
        mov     r0, #4
        ldr     r1, =line
        svc     HOST
        mov     pc, r4

@ Turns the MMU off, and writes the runs of words that follow the call: an address, a count and a value. 0 ends them.
build:  mrc     p15, 0, r0, c1, c0, 0
        bic     r0, r0, #1
        mcr     p15, 0, r0, c1, c0, 0
1:      ldr     r0, [lr], #4
        cmp     r0, #0
        moveq   pc, lr
        ldm     lr!, {r1, r2}
2:      str     r2, [r0], #4
        subs    r1, r1, #1
        bne     2b
        b       1b

_start: mov     sp, #HIGH_VECTORS
        adr     r0, high_vectors
        ldm     r0, {r0-r7}
        stm     sp, {r0-r7}
        mov     r0, #DATA
        ldr     r1, =0xef000000 + DATA / 4
1:      str     r1, [r0], #4
        add     r1, r1, #1
        cmp     r0, #DATA_END
        bne     1b
        b       worlds

@ The last line has a checksum of all that the stores left.
finish: bl      build
        .word   0
        bl      prepare
        .word   0, DATA, 0, 0, 0, 0, 0, 0
1:      ldr     r2, [r1], #4
        add     r0, r2, r0, ror #3
        cmp     r1, #DATA_END
        bne     1b
        bl      report
        mov     r0, #0x18
        ldr     r1, =0x20026
        svc     HOST
        .ltorg

        .balign 1024
line:   .space  1024

worlds:
