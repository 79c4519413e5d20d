const source = String.raw;

/** Sources that GNU as accepts as they stand, by what they show. */
export const GNU_PROGRAMS: Readonly<Record<string, string>> = {
  numbers: source`
    .word 0, 42, 0x2a, 0X2A, 052, 0b101010, 0B11, 'a', 'b, '\n', '\\', '\'', ' ', '@', ';', -1, 0xffffffff, -0x80000000
    .quad 0x123456789abcdef0, -2, 0xffffffffffffffff
    .hword 1, -1, 0xffff, -32768
    .byte 1, -1, 255, -128
    .2byte 7
    .4byte 8
    .8byte 9
    .short 1
    .long 2
    .int 3`,
  operators: source`
    .word 1 + 2 * 3, (1 + 2) * 3, 7 / 2, -7 / 2, 7 % 3, -7 % 3, 1 << 4 + 1, 1 + 1 << 4, 256 >> 2 * 2
    .word 6 & 3 + 1, 1 | 2 & 4, 1 ^ 3 | 4, 5 ! 0xfffffff0, ~5, -~5, - - 5, +5, !0, !7, 10 - 3 - 2, 64 / 4 / 2
    .word 1 == 1, 1 != 1, 1 <> 2, 1 < 2, -1 < 0, 2 <= 1, 3 > 2, 3 >= 3, 1 + 1 == 2, 2 == 1 + 1
    .word 1 && 2, 0 && 1, 0 || 3, 1 || 0 && 0, 1 < 2 && 3 < 4, (1 << 40) >> 20, -16 >> 60, 0x80000000 >> 31`,
  strings: source`
    .ascii "plain", "two"
    .asciz "a\tb\n\r\f\b\\\"", ""
    .string "\101\0\12\x41\x7f"
    .ascii "; @ // /* no comment */"
    .ascii "joined " "together"
    .asciz "žluť €"`,
  floats: ".float 1.5, -0.1, 3e10, 0\n.single 2\n.double 1.5, -2.25e-3, 0.1",
  filling: source`
    .byte 1
    .space 3
    .space 5, 0xaa
    .skip 2, 7
    .zero 3
    .fill 3
    .fill 2, 2, 0x1234
    .fill 2, 4, -2
    .fill 1, 8, 0x11223344
    .fill 2, 3, 0xabcdef
    .fill 0, 4, 1
    .org 0x50, 0xee
    .byte 2
    . = . + 3
    .byte 3`,
  "alignment of data": source`
    .data
    .byte 1
    .align
    .byte 2
    .align 3
    .byte 3
    .balign 4, 0xcc
    .byte 4
    .p2align 4, 0xdd, 2
    .byte 5
    .p2align 4,,15
    .byte 6
    .align 0
    .byte 7
    .even
    .byte 8`,
  "alignment of code": source`
    mov r0, #1
    .align 4
    mov r1, #2
    .byte 1
    .balign 16
    mov r2, #3
    .ascii "abcde"
    .align
    .thumb
    mov r0, #1
    .align 3
    mov r0, #2
    .arm
    mov r0, #3
    .thumb
    mov r0, #4`,
  "no-ops for an older core": ".cpu arm7tdmi\nnop\n.align 3\nbx lr",
  "the end of Thumb code":
    ".thumb\n.align 2\nnop\n.byte 1, 2, 3\n.section .text.b\n.align 2\nnop\n.arm\n.data\n.byte 1",
  "missing values": ".word 1,\n.byte 2,,3\n.hword 5,\n.byte 9",
  "`it` in ARM code": ".syntax unified\ncmp r0, #1\nhere: ite eq\nmoveq r1, #5\nmovne r1, #6\nb here",
  symbols: source`
    .equ SIZE, 4
    .set count, 1
    .word count
    .set count, count + 1
    .word count, later, twice
    twice = later * 2
    .equ later, SIZE + 1
    .equiv once, 9
    first: .word ., . - first, last - first, once
    .equ length, . - first
    mov r0, #length
    mov r1, #(last - first) / 4
    .space later
    last:`,
  "local labels": source`
    1: subs r0, r0, #1
    bne 1b
    beq 1f
    b 2f
    1: b 1b
    2: b 1f
    10: .word 1b, 1f, 10b
    1: adr r0, 2b
    0: b 0b
    .Lprivate: b .Lprivate
    b .`,
  "literal pools": source`
    .equ EARLY, 255
    ldr r0, =0x12345678
    ldr r1, =0x12345678
    ldr r2, =255
    ldr r3, =-1
    ldr r4, =0xffffff00
    ldr r5, =EARLY
    ldr r6, =LATE
    ldreq r7, =table
    ldr r8, =table + 4
    ldr r9, =table
    ldr r10, =0x1234
    b 1f
    .ltorg
    1: ldr r0, =0x12345678
    ldr r1, ='A'
    ldrh r2, =0x1234
    ldr pc, =1b
    .pool
    table: .word 1, 2
    ldr r0, =table
    ldr r1, =0xcafe0001
    .equ LATE, 1`,
  "a literal straight after the next instruction": "ldr r0, =0x12345678\nbx lr",
  "literal pools in Thumb": source`
    .thumb
    ldr r0, =1
    ldr r1, =0x12345678
    ldr r2, =value
    ldr r3, =routine
    ldr r4, =plain
    ldr r5, value
    adr r6, value
    plain: bx lr
    .thumb_func
    routine: bx lr
    .align
    value: .word routine, plain`,
  addresses: source`
    before: .word 1
    adr r0, before
    adr r1, after
    adrne r2, after + 4
    adrl r3, far
    adrl r4, before
    ldr r5, before
    str r5, after
    ldrsh r6, after
    ldrd r0, r1, after
    after: .space 0x1234
    far: adrl r0, before`,
  sections: source`
    .data
    counter: .word 5
    .text
    ldr r0, =counter
    ldr r1, =message
    ldr r2, =buffer
    .section .rodata
    message: .asciz "hi"
    .bss
    buffer: .space 64
    .section .text.more, "ax", %progbits
    ldr r3, =second
    .pushsection .data
    second: .hword 6
    .popsection
    bx lr
    .data
    .byte 1
    .previous
    bx r0
    .lcomm scratch, 16
    .text
    .word scratch`,
  macros: source`
    .macro load register, value=7
      mov \register, #\value
    .endm
    .macro countdown from:req
      mov r0, #\from
      again\@: subs r0, r0, #1
      bne again\@
    .endm
    .macro words first, rest:vararg
      .word \first
      .ifnb \rest
        words \rest
      .endif
    .endm
    .macro sized op, size, operands:vararg
      \op\()\size \operands
    .endm
    .macro upto n
      .if \n == 0
        .exitm
      .endif
      upto "(\n - 1)"
      .byte \n
    .endm
    .macro text string
      .asciz "\string"
    .endm
    load r0
    load r1, 9
    LOAD r2 10
    load value=3, register=r4
    here: countdown 3
    countdown 4
    words 1, 2, here
    sized ldr, b, r0, [r1, #1]
    upto 4
    text "a, b"
    .purgem load
    .macro load
      .byte 9
    .endm
    load`,
  "a macro that defines a macro": source`
    .macro make name, value
      .macro \name
        .word \value
      .endm
    .endm
    make five, 5
    five
    five`,
  repetitions: source`
    .set n, 0
    .rept 4
      .rept 2
        .byte n
        .set n, n + 3
      .endr
    .endr
    .rept 0
      nonsense
    .endr
    .irp register, r0, r5, lr
      mov \register, #0
    .endr
    .irpc digit, 147
      add r\digit, r\digit, #\digit
    .endr`,
  conditions: source`
    .equ LEVEL, 2
    .if LEVEL == 1
      .byte 1
    .elseif LEVEL == 2
      .byte 2
      .if 0
        not even assembly
      .else
        .byte 3
      .endif
    .else
      .byte 4
    .endif
    .ifdef LEVEL
      .byte 5
    .endif
    .ifndef BELOW
      .byte 6
    .endif
    .ifc a,a
      .byte 7
    .endif
    .ifnc a,b
      .byte 8
    .endif
    .ifeqs "x", "y"
      .byte 9
    .endif
    .ifeq LEVEL - 2
      .byte 10
    .endif
    .iflt -1
      .byte 11
    .endif
    start: .byte 0
    .if . - start == 1
      .byte 12
    .endif
    .equ BELOW, 1`,
  comments: source`
# a whole line
    mov r0, #1 @ one
    mov r1, #2 // two
    mov r2, /* three */ #3
    /* several
       mov r3, #4
       lines */ mov r4, #5`,
  "register names": source`
    total .req r4
    other .req total
    add total, other, a1
    ldr v1, [fp, -ip]
    push {total, sb, sl, lr}
    ldm sp!, {r0-total}
    .unreq total
    total .req r5
    mov TOTAL, total, lsl other`,
  interworking: source`
    .syntax unified
    .type main, %function
    main: blx small
    bl small
    ldr r1, =small
    bx r1
    .thumb
    .type small, %function
    small: push {lr}
    blx main
    bl main
    bl small
    movs r0, #1
    beq small
    pop {pc}
    .align 2
    .word small, main`,
  "raw instructions": ".inst 0xe1a00000, 0xe12fff1e\n.thumb\n.inst 0x46c0\n.inst.n 0x4770",
  "weak names":
    ".weak absent, handler\n.word absent, handler\n.thumb\n.thumb_func\nfallback: b .\n.thumb_set handler, fallback",
  "labels named like other things": source`
    b: b b
    add: bl add
    end: b end
    lsl: mov r0, r1, lsl #2
    b lsl
    while: bne while
    else: beq else
    $dollar.dot: b $dollar.dot`,
};
