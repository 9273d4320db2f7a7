; Writes four blocks to the output port: the Davies-Meyer hashes of one and of two blocks,
; and the first two blocks of an OFB key stream.

        .include "registers.asm"

        jump main
        .include "crypto.asm"

main:   push MESSAGE
        push 8
        push 0xFF
        call fill
        call second_block

        push MESSAGE
        push 8
        call hash
        push DIGEST
        call print
        push MESSAGE
        push 16
        call hash
        push DIGEST
        call print

        push MESSAGE            ; Encrypting zeros shows the key stream.
        push IV - MESSAGE       ; This clears KEY as well.
        push 0
        call fill
        push IV
        push 8
        push 0xFF
        call fill
        push MESSAGE
        push 16
        call ofb
        push MESSAGE
        call print
        push MESSAGE + 8
        call print
        halt

; Routines on page 1 select the caller's page before they return.
        .org 0x100

; print(address): writes 8 bytes to the port.
print:  push 0
print_byte:                     ; address, return, index
        loadsp 0
        addsp 12
        load
        push PORT
        store
        push 1
        add
        loadsp 0
        push 8
        eq
        eqbranch print_byte
        storesp 0
        storesp 4
        page high(main)
        poppc

; The program memory cannot be read as data, so each constant is an instruction.
second_block:
        push 0x12
        push MESSAGE + 8
        store
        push 0x34
        push MESSAGE + 9
        store
        push 0x56
        push MESSAGE + 10
        store
        push 0x78
        push MESSAGE + 11
        store
        push 0x90
        push MESSAGE + 12
        store
        push 0xAB
        push MESSAGE + 13
        store
        push 0xCD
        push MESSAGE + 14
        store
        push 0xEF
        push MESSAGE + 15
        store
        page high(main)
        poppc
