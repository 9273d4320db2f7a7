; Davies-Meyer hashing and OFB encryption. Include it on the page that calls it.
; Arguments are listed in the order in which they are pushed, and each routine pops its own.

KEY    = 0xD0
IV     = 0xD8
DIGEST = 0xE0

; hash(address, length): hashes the whole blocks of a message into DIGEST, from an initial value of 0.
; A burst over DIGEST, with DIGEST as its IV and a block as its key, is one step: DIGEST ^= E(block, DIGEST).
hash:   push DIGEST
        push 8
        push 0
        call fill
hash_block:                     ; address, length, return
        push 8
        loadsp 8
        ulessthan
        neqbranch return_2
        loadsp 8
        push KLEIN_KEY
        call to_klein
        push DIGEST
        push 8
        push DIGEST
        call burst
        push 8
        addsp 12
        storesp 12
        push -8
        addsp 8
        storesp 8
        jump hash_block

; ofb(address, length): encrypts or decrypts in place, with KEY and IV.
ofb:    push KEY
        push KLEIN_KEY
        call to_klein
        loadsp 8
        loadsp 8
        push IV
        call burst
        jump return_2

; burst(address, length, iv): xors the key stream into memory, with the key that KLEIN has.
burst:  loadsp 4
        push KLEIN_BLOCK
        call to_klein
        loadsp 12
        push KLEIN_SOURCE
        store
        loadsp 12
        push KLEIN_DESTINATION
        store
        loadsp 8
        push KLEIN_LENGTH
        store
        push OFB_BURST
        push KLEIN_COMMAND
        store
        jump return_3

; to_klein(from, to): copies 8 bytes to the block or the key. Nothing lies behind either, so the CRC is dropped.
to_klein:
        loadsp 8
        push DMA_SOURCE
        store
        loadsp 4
        push DMA_DESTINATION
        store
        push 8
        push DMA_LENGTH
        store
        push 0
        push DMA_COMMAND
        store
        jump return_2

; fill(address, length, value): the length is 1 or more.
fill:   push -1
        addsp 12
        storesp 12
        loadsp 4
        loadsp 16
        addsp 16
        store
        loadsp 8
        neqbranch fill

; These drop 3 or 2 arguments from under the return address.
return_3:
        storesp 4
return_2:
        storesp 4
        storesp 4
        poppc
