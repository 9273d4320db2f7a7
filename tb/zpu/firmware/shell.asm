; A shell on the UART. It does all its work in the interrupt handler, and runs on both cores.
; A routine finds its argument under the return address, and drops it.
        .include "agathe.asm"
LONGEST_LINE = 40
        jump main

        .org 0x20
        jump on_interrupt

        .org 0x400
main:
        push UART_CONTROL_RX_IRQ_ENABLE + 2 ; 48 clocks a bit
        store UART_CONTROL
        push banner
        call put_text
        push 1
        store SIC_IMASK
        halt

on_interrupt:
        load UART_RXR
        loadsp 0
        and UART_RXR_DVALID
        eqbranch .empty
        and 0xff
        call on_key
        jump on_interrupt
.empty:
        storesp 0
        push 1
        store SIC_IPEND_W1C
        popint                  ; returns on ZPUng, and is a NOP on the small core
        poppc

on_key:
        load last_key
        loadsp 8
        store last_key
        eq '\r'
        loadsp 8
        eq '\n'
        and
        neqbranch .done         ; the second half of CR LF
        loadsp 4
        eq '\r'
        loadsp 8
        eq '\n'
        or
        neqbranch .enter
        loadsp 4
        eq '\b'
        loadsp 8
        eq 0x7f
        or
        neqbranch .erase
        loadsp 4
        lessthanorequal ' '
        load line_end
        neq line + 4 * LONGEST_LINE
        and
        eqbranch .done
        loadsp 4
        load line_end
        store
        push 4
        call move_end
        loadsp 4
        call put_byte
.done:
        storesp 4
        poppc
.erase:
        load line_end
        add -line
        eqbranch .done
        push -4
        call move_end
        push rub_out
        call put_text
        jump .done
.enter:
        push new_line
        call put_text
        load line_end
        add -line
        eqbranch .prompt
        call read_numbers
        call run_command
.prompt:
        push line
        store line_end
        push prompt
        call put_text
        jump .done

move_end:
        load line_end
        addsp 8
        store line_end
        storesp 4
        poppc

; Counts the hex numbers after the first letter, and keeps the last two.
read_numbers:
        push 0
        store count
        push 0                  ; whether a number has begun
        push line               ; the place in the line
.next:
        add 4
        loadsp 0
        load line_end
        sub
        eqbranch .end
        loadsp 0
        load
        add -' '
        neqbranch .digit
        push 0
        storesp 8
        jump .next
.digit:
        loadsp 4
        neqbranch .more
        load last
        store before_last
        push 0
        store last
        load count
        add 1
        store count
        push 1
        storesp 8
.more:
        loadsp 0
        load
        add -'0'
        loadsp 0
        ulessthanorequal 10
        eqbranch .shift
        add '0'
        or 0x20
        add 10 - 'a'
        loadsp 0
        add -10
        ulessthanorequal 6
        eqbranch .shift
        push LONGEST_LINE       ; no digit, so no command takes this count
        store count
.shift:
        load last
        ashiftleft 4
        or
        store last
        jump .next
.end:
        storesp 0
        storesp 0
        poppc

run_command:
        push commands - 12
.next:
        add 12
        loadsp 0
        add -commands_end
        eqbranch .unknown
        loadsp 0
        load
        load line
        or 0x20
        eq
        loadsp 4
        add 4
        load
        load count
        eq
        and
        eqbranch .next
        add 8
        load
        poppc                   ; the command returns for this routine
.unknown:
        storesp 0
        push puzzled
say:
        call put_text
        poppc

help:
        push help_text
        jump say

info:
        push magic_text
        call put_text
        load SYS_MAGIC
        call put_hex
        push version_text
        call put_text
        load SYS_HW_VERSION
        jump say_hex

read:
        load last
        load
say_hex:
        call put_hex
        push new_line
        jump say

write:
        load last
        load before_last
        store
        poppc

multiply:
        load last
        load before_last
        mult
        push 0
        loadsp 4
        lessthan
        neqbranch .negative
        neg
        jump .digits
.negative:
        push '-'
        call put_byte
.digits:
        call put_negated
        push new_line
        jump say

; Prints minus its argument in decimal, which also serves for -2^31.
put_negated:
        push 10
        loadsp 8
        div
        loadsp 0
        eqbranch .last
        loadsp 0
        call put_negated
.last:
        mult 10
        loadsp 8
        sub
        add '0'
        call put_byte
        storesp 4
        poppc

put_hex:
        push 28
.digit:
        loadsp 8
        loadsp 4
        lshiftright
        and 15
        add hex_digits
        loadb
        call put_byte
        add -4
        loadsp 0
        add 4
        neqbranch .digit
        storesp 0
        storesp 4
        poppc

put_text:
        loadsp 4
        loadb
        loadsp 0
        eqbranch .end
        call put_byte
        loadsp 4
        add 1
        storesp 8
        jump put_text
.end:
        storesp 0
        storesp 4
        poppc

put_byte:
        load UART_STATUS
        and UART_STATUS_TXREADY
        eqbranch put_byte
        loadsp 4
        store UART_TXR
        storesp 4
        poppc

banner:
        .ascii "ZPU shell. Type h for help.\r\n"
prompt:
        .asciz "> "
new_line:
        .asciz "\r\n"
rub_out:
        .asciz "\b \b"
puzzled:
        .asciz "No such command. Type h for help.\r\n"
magic_text:
        .asciz "magic "
version_text:
        .asciz ", version "
hex_digits:
        .ascii "0123456789abcdef"
help_text:
        .ascii "i      identify the system\r\n"
        .ascii "r A    read the word at A\r\n"
        .ascii "w A V  write V to it\r\n"
        .ascii "m X Y  multiply, and print in decimal\r\n"
        .asciz "Numbers are typed in hex.\r\n"

        .align
; The letter, its count of numbers, and its routine.
commands:
        .word 'h', 0, help
        .word 'i', 0, info
        .word 'r', 1, read
        .word 'w', 2, write
        .word 'm', 2, multiply
commands_end:

last_key:
        .word 0
count:
        .word 0
last:
        .word 0
before_last:
        .word 0
line_end:
        .word line
line:
        .space 4 * LONGEST_LINE ; a word for each key
