; Serves a host through the message area. The host waits for MESSAGE_STATUS to be 0, and writes a length to MESSAGE,
; up to 111 bytes after it, and then a request to MESSAGE_STATUS:
;   1  encrypts or decrypts the bytes in place, in OFB mode, with KEY and IV
;   2  hashes their whole blocks into DIGEST
; The answer is there when MESSAGE_STATUS is 0 again. A longer message, or another request, changes nothing.

        .include "registers.asm"

LONGEST = KEY - MESSAGE - 1

ready:  push 0
        push MESSAGE_STATUS
        store
wait:   push MESSAGE_STATUS
        load
        eqbranch wait

        push MESSAGE
        load
        push LONGEST
        ulessthan
        neqbranch ready
        push MESSAGE_STATUS
        load
        push 1
        eq
        neqbranch encrypt
        push MESSAGE_STATUS
        load
        push 2
        eq
        eqbranch ready

        push MESSAGE + 1
        push MESSAGE
        load
        call hash
        jump ready

encrypt:
        push MESSAGE + 1
        push MESSAGE
        load
        call ofb
        jump ready

        .include "crypto.asm"
