@ Takes every synchronous exception from ARM and Thumb state and from each mode, and prints what the handler and the
@ interrupted code see. VERSION is the architecture's number. The program lies at address 0.
        .syntax unified
        .equ NOWHERE, 0x70000000
        .equ HOST, 0x123456

        .arm
        b       _start
        b       on_undefined
        b       on_call
        b       on_prefetch_abort
        b       on_data_abort
        .space  12

@ Prints a line: the vector, the CPSR, the SPSR, lr and sp. Changes nothing.
        .macro  report vector
        push    {r0-r3, lr}
        mov     r0, #\vector
        bl      print
        mrs     r0, cpsr
        bl      print
        mrs     r0, spsr
        bl      print
        ldr     r0, [sp, #16]
        bl      print
        mov     r0, sp
        bl      print
        bl      end_line
        pop     {r0-r3, lr}
        .endm

on_undefined:
        report  0x04
        movs    pc, lr

@ r7 chooses the way back.
on_call:
        report  0x08
        cmp     r7, #1
        beq     back_by_load
        cmp     r7, #2
        beq     back_in_system_mode
        cmp     r7, #3
        beq     back_with_user_registers
        .if VERSION >= 6
        cmp     r7, #4
        beq     back_by_rfe
        .endif
        movs    pc, lr
back_by_load:
        stmfd   sp!, {r0, lr}
        ldmfd   sp!, {r0, pc}^
back_in_system_mode:
        mrs     r0, spsr
        orr     r0, r0, #0x1f
        msr     spsr_c, r0
        subs    pc, lr, #0
back_with_user_registers:
        ldr     r0, =scratch
        stmia   r0, {r8-r14}^
        ldr     r1, [r0, #20]
        sub     r1, r1, #8
        str     r1, [r0, #20]
        ldr     r1, [r0]
        add     r1, r1, #1
        str     r1, [r0]
        ldmia   r0, {r8-r14}^
        nop
        movs    pc, lr
        .if VERSION >= 6
back_by_rfe:
        srsdb   sp!, #0x12
        cps     #0x12
        mov     r0, sp
        rfeia   sp!
        .endif

@ The code that jumped to nowhere left the address to go on from in r6.
on_prefetch_abort:
        report  0x0c
        movs    pc, r6

@ Mends the base register and tries the instruction again.
on_data_abort:
        report  0x10
        sub     r5, r5, #NOWHERE
        subs    pc, lr, #8

@ Prints a line: the CPSR and r4 to r14 as the caller has them. It returns to either state and keeps the flags.
show_state:
        push    {r0-r12, lr}
        mrs     r0, cpsr
        push    {r0, r1}
        bl      print
        mov     r4, #24
1:      ldr     r0, [sp, r4]
        bl      print
        add     r4, r4, #4
        cmp     r4, #64
        bne     1b
        mov     r0, sp
        bl      print
        bl      end_line
        pop     {r0, r1}
        msr     cpsr_f, r0
        pop     {r0-r12, lr}
        bx      lr

@ Adds r0 to the line in hex. Changes r0 to r3 and the flags. It works in either byte order.
print:  adr     r1, line_length
        ldrb    r2, [r1]
        add     r3, r2, #9
        strb    r3, [r1]
        adr     r1, line
        add     r1, r1, r2
        mov     r3, #8
1:      mov     r0, r0, ror #28
        and     r2, r0, #15
        cmp     r2, #10
        addlo   r2, r2, #48
        addhs   r2, r2, #87
        strb    r2, [r1], #1
        subs    r3, r3, #1
        bne     1b
        mov     r2, #32
        strb    r2, [r1]
        bx      lr

@ Only privileged code may call the host, so lines wait in a buffer until the end.
end_line:
        adr     r1, line_length
        ldrb    r3, [r1]
        mov     r2, #0
        strb    r2, [r1]
        push    {r4, r5}
        ldrb    r4, [r1, #1]
        ldrb    r5, [r1, #2]
        add     r4, r4, r5, lsl #8
        adr     r0, line
        mov     r5, #0x100000
        add     r5, r5, r4, lsl #7
        add     r4, r4, #1
        strb    r4, [r1, #1]
        mov     r4, r4, lsr #8
        strb    r4, [r1, #2]
1:      ldrb    r2, [r0], #1
        subs    r3, r3, #1
        moveq   r2, #10
        strb    r2, [r5], #1
        bne     1b
        pop     {r4, r5}
        bx      lr

line_length:
        .byte   0, 0, 0, 0
line:   .space  128
scratch:
        .space  64
        .ltorg

@ Each of the two runs the same trials, and returns to r11.
from_arm:
        mov     r7, #0
        .word   0xe7f000f0
        bl      show_state
        cdp     p6, 1, c0, c1, c2, 3
        svcmi   #0x11
        svcpl   #0x22
        bl      show_state
        adr     r6, 1f
        mov     r0, #NOWHERE
        bx      r0
1:      bl      show_state
        .if VERSION >= 5
        adr     r6, 1f
        bkpt    #7
1:      bl      show_state
        .endif
        mov     r5, #NOWHERE
        add     r5, r5, #0x8000
        str     r7, [r5, #4]!
        bl      show_state
        add     r5, r5, #NOWHERE
        ldr     r4, [r5], #-4
        bl      show_state
        add     r5, r5, #NOWHERE
        ldmia   r5!, {r0-r4}
        bl      show_state
        add     r5, r5, #NOWHERE
        stmdb   r5!, {r4, r6, r7}
        bl      show_state
        add     r5, r5, #NOWHERE
        swp     r4, r6, [r5]
        bl      show_state
        mov     r7, #1
2:      svc     #0x33
        bl      show_state
        add     r7, r7, #2
        cmp     r7, #3
        beq     2b
        mov     r7, #4
        svc     #0x44
        bl      show_state
        bx      r11

        .thumb
from_thumb:
        movs    r7, #0
        .short  0xde00
        bl      show_from_thumb
        svc     #0x55
        bl      show_from_thumb
        adr     r6, 1f
        movs    r0, #7
        lsls    r0, r0, #28
        movs    r5, r0
        adds    r0, #3
        bx      r0
        .balign 4
1:      bl      show_from_thumb
        .if VERSION >= 5
        adr     r6, 1f
        bkpt    #9
        .balign 4
1:      bl      show_from_thumb
        .endif
        movs    r3, r5
        movs    r0, #0x80
        lsls    r0, r0, #8
        adds    r5, r5, r0
        strh    r6, [r5, #2]
        bl      show_from_thumb
        adds    r5, r5, r3
        ldmia   r5!, {r2, r4}
        bl      show_from_thumb
        movs    r7, #1
        svc     #0x66
        bl      show_from_thumb
        movs    r7, #4
        svc     #0x77
        bl      show_from_thumb
        bx      r11

        .balign 4
show_from_thumb:
        bx      pc
        nop
        .arm
        b       show_state

@ Runs both with this in the CPSR, and ends in System mode.
        .macro  trials status
        ldr     r0, =from_arm
        ldr     r1, =\status
        msr     cpsr_fsxc, r1
        adr     r11, 1f
        bx      r0
1:      adr     r11, 2f
        ldr     r0, =from_thumb
        orr     r0, r0, #1
        bx      r0
2:      mov     r7, #2
        svc     #0
        .if VERSION >= 6
        setend  le
        .endif
        .endm

        .macro  give_registers mode
        msr     cpsr_c, #0xc0 + \mode
        mov     sp, #\mode << 12
        mov     lr, #\mode
        mov     r8, #\mode + 0x80
        mov     r12, #\mode + 0xc0
        .endm

        .macro  show_mode mode
        msr     cpsr_c, #0xc0 + \mode
        mov     r4, lr
        bl      show_state
        .endm

        .global _start
_start: mov     r4, #4
        mov     r5, #5
        mov     r6, #6
        mov     r7, #7
        .irp    mode, 0x11, 0x12, 0x13, 0x17, 0x1b, 0x1f
        give_registers \mode
        .endr
        .irp    status, 0xa0000010, 0x5000005f, 0x90000092, 0x60000011
        trials  \status
        .endr
        .if VERSION >= 6
        trials  0x080a0110
        @ Big-endian data. An exception returns to little-endian until it is over.
        mov     r0, #0x200
        msr     cpsr_c, #0x10
        msr     cpsr_x, r0
        mov     r7, #0
        svc     #0
        bl      show_state
        @ User mode can change neither the masks nor the mode.
        cpsid   aif, #0x13
        msr     cpsr_c, #0xd3
        bl      show_state
        setend  le
        mov     r7, #2
        svc     #0
        cpsid   aif
        bl      show_state
        cpsie   af, #0x11
        bl      show_state
        .endif
        .irp    mode, 0x11, 0x12, 0x13, 0x17, 0x1b, 0x1f
        show_mode \mode
        .endr

        mov     r1, #0x100000
1:      mov     r0, #4
        svc     #HOST
        ldrb    r0, [r1, #128]!
        cmp     r0, #0
        bne     1b
        mov     r0, #0x18
        ldr     r1, =0x20026
        svc     #HOST
