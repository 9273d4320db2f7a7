; The optional instructions, in terms of the core instructions and of each other.
; Each has 32 bytes from its vector, and longer ones go on in the room that others leave.
; They keep everything on the stack, so an interrupt handler may use them too.
; A comment shows the stack after its line, top first. Each starts with: ret T N.

        .org 0x040
_loadh:
        loadsp 4
        load
        loadsp 8
        and 2
        addsp 0
        addsp 0
        addsp 0
        ashiftleft              ; the half, at the top of its word
        lshiftright 16
        storesp 8
        poppc

        .org 0x060
_storeh:
        loadsp 4
        not
        and 2
        addsp 0
        addsp 0
        addsp 0
        push 0xffff
        jump _merge

        .org 0x080
_lessthan:
        push 0
        push 1
        flip
; N > T if N + ~T carries, and N >= T if one more does. A bias of 2^31 makes that signed.
_compare:                       ; bias carry ret T N
        loadsp 12
        addsp 4
        not
        loadsp 20
        addsp 8
        storesp 8               ; a b carry ret T N
        loadsp 8
        addsp 4
        addsp 8
        not
        loadsp 8
        loadsp 8
        or
        and
        storesp 12              ; a b (a|b)&~sum ret T N
        and
        or
        flip
        and 1
        storesp 12
        storesp 4
        poppc

        .org 0x0a0
_lessthanorequal:
        push 1
        push 1
        flip
        jump _compare

        .org 0x0c0
_ulessthan:
        push 0
        push 0
        jump _compare

        .org 0x0e0
_ulessthanorequal:
        push 1
        push 0
        jump _compare

        .org 0x100
_swap:
        loadsp 4
        ashiftleft 16
        loadsp 8
        lshiftright 16
        or
        storesp 8
        poppc

        .org 0x120
_mult:
        push 0
.bit:
        loadsp 8                ; T sum ret T N
        not
        and 1
        add -1
        loadsp 16
        and
        add                     ; N is added if T is odd
        loadsp 12
        addsp 0
        storesp 16              ; N moves left
        loadsp 8
        flip
        addsp 0
        flip
        storesp 12              ; T moves right
        loadsp 8
        neqbranch .bit
        storesp 12
        storesp 4
        poppc

        .org 0x140
_lshiftright:
        loadsp 8
        flip
        loadsp 8
        ashiftleft
        flip
        storesp 12
        storesp 4
        poppc

; Jumps into a row of doublings for bits 3:0 of the count, and into another for bit 4.
        .org 0x160
_ashiftleft:
        loadsp 8
        loadsp 8
        not
        and 15
        add .doublings
        poppc
.doublings:
        .space 15, 0x10         ; addsp 0
        loadsp 8
        not
        and 16
        add _sixteen_doublings
        poppc

        .org 0x180
_ashiftright:
        loadsp 8
        flip
        loadsp 8
        ashiftleft              ; the result mirrored, without its sign bits
        loadsp 12
        flip
        and 1
        loadsp 0
        loadsp 16
        ashiftleft
        not
        add
        not                     ; (sign << T) - sign
        or
        flip
        storesp 12
        storesp 4
        poppc

        .org 0x1a0
_call:
        loadsp 4
        loadsp 4
        storesp 12              ; T ret ret
        storesp 4
        poppc

; Only for d = 0 have both ~d and d - 1 their sign bit set.
        .org 0x1c0
_eq:
        loadsp 8
        not
        addsp 8                 ; ~d, where d = N - T
        loadsp 0
        add 1
        not
        and
        flip
        and 1
        storesp 12
        storesp 4
        poppc

        .org 0x1e0
_neq:
        loadsp 8
        not
        addsp 8
        loadsp 0
        add 1
        not
        and
        not
        flip
        and 1
        storesp 12
        storesp 4
        poppc

        .org 0x200
_neg:
        loadsp 4
        not
        add 1
        storesp 8
        poppc

        .org 0x220
_sub:
        loadsp 8
        not
        addsp 8
        not
        storesp 12
        storesp 4
        poppc

        .org 0x240
_xor:
        loadsp 8
        loadsp 8
        or
        loadsp 12
        loadsp 12
        and
        not
        and
        storesp 12
        storesp 4
        poppc

        .org 0x260
_loadb:
        loadsp 4
        load
        loadsp 8
        addsp 0
        addsp 0
        addsp 0
        ashiftleft              ; the byte, at the top of its word
        lshiftright 24
        storesp 8
        poppc

        .org 0x280
_storeb:
        loadsp 4
        not
        addsp 0
        addsp 0
        addsp 0
        push 0xff
_merge:
        loadsp 16               ; N mask shift ret T N
        loadsp 4
        and
        loadsp 8
        ashiftleft              ; the new bits, in their place
        loadsp 4
        loadsp 12
        ashiftleft
        not
        loadsp 20
        load
        and
        or                      ; word mask shift ret T N
        loadsp 16
        store
        and
        storesp 0
        storesp 8
        storesp 0
        poppc

; With m all ones, (x + m) xor m is -x, and with m = 0 it is x.
        .org 0x2a0
_div:
        push _quotient
_divide:
        push 1                  ; count next ret T N
        loadsp 16
        ashiftright 31
        not
        loadsp 0
        addsp 24
        xor                     ; -|N| count next ret T N
        loadsp 16
        ashiftright 31
        loadsp 0
        addsp 24
        xor
        push 0                  ; 0 |T| -|N| count next ret T N
        jump _divide_step

        .org 0x2c0
_mod:
        push _remainder
        jump _divide
_remainder:
        loadsp 24
_with_sign:
        ashiftright 31          ; m value q -|N| count next ret T N
        loadsp 4
        addsp 4
        xor
        storesp 32
        and
        and
        and
        and
        storesp 0               ; ret T result
        storesp 4
        poppc
_quotient:
        storesp 0
        loadsp 0
        loadsp 24
        loadsp 32
        xor
        jump _with_sign

; The target is ret + (T - 1), or ret + 0. Unless N is 0, N or -N is negative.
        .org 0x2e0
_eqbranch:
        loadsp 8
        add -1
        not
        loadsp 12
        or
        flip
        and 1
        add -1                  ; all ones if it branches
        loadsp 8
        add -1
        and
        add
        storesp 8
        storesp 0
        poppc

        .org 0x300
_neqbranch:
        loadsp 8
        add -1
        not
        loadsp 12
        or
        not
        flip
        and 1
        add -1
        loadsp 8
        add -1
        and
        add
        storesp 8
        storesp 0
        poppc

        .org 0x320
_poppcrel:
        add
        add -1
        poppc

        .org 0x340
_config:
        storesp 4
        poppc
; One bit of a restoring division. The count is a 1 that is shifted out after 32 steps.
_divide_step:
        addsp 0                 ; r q -|N| count next
        loadsp 4
        flip
        and 1
        add                     ; r takes the top bit of q
        loadsp 0
        addsp 12
        not
        flip
        and 1                   ; 1 if |N| fits
        loadsp 8
        addsp 0
        addsp 4
        storesp 12              ; q takes that bit
        not
        add 1
        loadsp 12
        and
        add
        loadsp 12
        addsp 0
        loadsp 0
        storesp 20
        neqbranch _divide_step
        loadsp 16
        poppc

        .org 0x360
_pushpc:
        loadsp 0
        loadsp 0
        add -1
        storesp 8
        poppc

        .org 0x380
_syscall:
        breakpoint
        poppc
_sixteen_doublings:
        .space 16, 0x10         ; addsp 0
        storesp 12
        storesp 4
        poppc

        .org 0x3a0
_pushspadd:
        loadsp 4
        addsp 0
        addsp 0
        pushsp
        add
        add 8
        storesp 8
        poppc

        .org 0x3c0
_mult16x16:
        loadsp 8
        and 0xffff
        loadsp 8
        and 0xffff
        mult
        storesp 12
        storesp 4
        poppc

        .org 0x3e0
_callpcrel:
        loadsp 4
        addsp 4
        add -1
        loadsp 4
        storesp 12
        storesp 4
        poppc
