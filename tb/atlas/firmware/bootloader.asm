; The boot ROM of the Atlas 2k. It uses no RAM, so a routine that calls others keeps its link in r6 or r5,
; and variables live in the user bank.
.include "registers.asm"

.equ source     r0              ; user bank: 0 for the UART, 1 for the EEPROM
.equ cursor     r1              ; user bank: the next address in the EEPROM
.equ checksum   r2              ; user bank
.equ page       r3              ; user bank: the page that is being dumped

reset:  ldil r0, #0
        ldih r0, #1
        mcr  #1, com, r0, sys_io
; The UART's prescaler is the clock divided by 2415.
        mrc  #1, r2, mmu, sys_info
        mrc  #1, r3, mmu, sys_info
        ldil r5, low[#2415]
        ldih r5, high[#2415]
        clr  r4
        ldil r1, #32
divide: sfts r2, r2, #lsl
        sfts r3, r3, #rlc
        sft  r4, r4, #rlc
        cmp  r4, r5
        bcs  divided
        sub  r4, r4, r5
        inc  r2, r2, #1
divided:
        decs r1, r1, #1
        bne  divide
        mcr  #1, com, r2, uart_prsc
        ldil r0, #0x40          ; UART on; SPI in mode 0, 8 bits, prescaler 3
        ldih r0, #0x37
        mcr  #1, com, r0, com_ctrl
        ldil r0, #0             ; A received byte ends a SLEEP.
        ldih r0, #0x04
        mcr  #1, sys, r0, irq_conf
        mcr  #1, sys, r0, irq_sm
        ldih r0, #0xE0
        stsr r0

        ldil r2, low[banner]
        ldih r2, high[banner]
        bl   put_text
        mrc  #1, r3, mmu, sys_info
        mrc  #1, r2, mmu, sys_info
        bl   put_hex
        mov  r2, r3
        bl   put_hex
        mrc  #1, r0, com, sys_io
        ldil r1, #3
        and  r3, r0, r1
choose: sft  r3, r3, #lsl
        inc  r3, r3, #2
        rbr  r3
        b    console
        b    from_uart
        b    from_eeprom
        b    start

console:
        ldil r2, low[menu]
        ldih r2, high[menu]
        bl   put_text
command:
        ldil r2, low[prompt]
        ldih r2, high[prompt]
        bl   put_text
await:  bl   get_key
        ldil r1, #'!'           ; Line ends and spaces mean nothing.
        cmp  r0, r1
        bcs  await
        bl   put_char
        ldil r1, #'0'
        sub  r3, r0, r1
        ldil r1, #4
        cmp  r3, r1
        bcs  choose
        sbr  r0, r0, #5         ; to lower case
        ldil r1, #'p'
        cmp  r0, r1
        beq  program
        ldil r1, #'d'
        cmp  r0, r1
        beq  dump
        ldil r1, #'r'
        cmp  r0, r1
        bne  command
restart:
        mrc  #1, r0, com, com_ctrl
        stb  r0, #5
        bts  restart
        b    reset

from_uart:
        bl   ask_for_image
        b    load
from_eeprom:
        ldil r0, #1
        stub source, r0
        clr  r0
        stub cursor, r0
load:   bl   get_word
        bl   is_signature
        bne  bad_image
        bl   get_word
        mov  r4, r2
        ldubs r0, source
        beq  in_words
        sft  r4, r4, #lsr
in_words:
        bl   get_word
        stub checksum, r2
        ldil r3, #5
name:   bl   get_word
        decs r3, r3, #1
        bne  name
        mcr  #1, mmu, r3, sys_d_page
        movs r4, r4
        beq  bad_image
copy:   bl   get_word
        str  r2, r3, +#2, post, !
        decs r4, r4, #1
        bne  copy
; The sum is taken from the RAM, so that an image which has wrapped round its page fails too.
        ldub r2, checksum
verify: ldr  r0, r3, -#2, pre, !
        eor  r2, r2, r0
        movs r3, r3
        bne  verify
        movs r2, r2
        bne  bad_checksum

start:  ldil r2, low[starting]
        ldih r2, high[starting]
        bl   put_text
        clr  r0
        mcr  #1, sys, r0, irq_sm
        mcr  #1, sys, r0, irq_conf
        mcr  #1, com, r0, sys_io
        mcr  #1, mmu, r0, irq_base
        mcr  #1, mmu, r0, sys_d_page
        mcr  #1, mmu, r0, usr_i_page
        mcr  #1, mmu, r0, usr_d_page
        mrc  #1, r1, sys, irq_sm
        ldil r1, #0x40
        mcr  #1, com, r1, com_ctrl
        clr  r1
        ldih r1, #0xC0
        stsr r1
        mcr  #1, mmu, r0, sys_i_page
        gt   r0

bad_image:
        ldil r2, low[no_image]
        ldih r2, high[no_image]
        b    fail
bad_checksum:
        ldil r2, low[wrong_sum]
        ldih r2, high[wrong_sum]
        b    fail
bad_eeprom:
        ldil r2, low[no_eeprom]
        ldih r2, high[no_eeprom]
fail:   bl   put_text
        ldil r2, low[any_key]
        ldih r2, high[any_key]
        bl   put_text
        bl   get_key
        b    restart

; Copies an image from the UART to the EEPROM as it arrives.
program:
        clr  r2
        bl   set_status
        bl   ask_for_image
        clr  r3
        bl   get_word
        bl   is_signature
        beq  signed
        ldil r2, #0x0C
        bl   set_status
        b    bad_image
signed: bl   burn_word
        bl   get_word
        mov  r4, r2
        sft  r2, r2, #lsl
        bl   burn_word
        bl   get_word
        stub checksum, r2
header: bl   burn_word
        stb  r3, #4             ; at address 16
        bts  body
        bl   get_word
        b    header
body:   decs r4, r4, #1
        bcs  burnt
        bl   get_word
        ldub r0, checksum
        eor  r0, r0, r2
        stub checksum, r0
        bl   burn_word
        b    body
burnt:  ldil r2, #0x0C
        bl   set_status
        ldubs r0, checksum
        bne  bad_checksum
        ldil r2, low[done]
        ldih r2, high[done]
        bl   put_text
        b    command

; Eight words a line. A key ends it.
dump:   ldil r2, low[which_page]
        ldih r2, high[which_page]
        bl   put_text
        bl   get_hex
        stub page, r2
        ldil r2, low[how_many]
        ldih r2, high[how_many]
        bl   put_text
        bl   get_hex
        movs r4, r2
        beq  command
        clr  r3
row:    ldil r2, low[line_end]
        ldih r2, high[line_end]
        bl   put_text
        ldub r0, page
        mcr  #1, mmu, r0, sys_d_page
        mov  r2, r3
        bl   put_hex
        ldil r0, #':'
        bl   put_char
column: ldil r0, #' '
        bl   put_char
        ldr  r2, r3, +#2, post, !
        bl   put_hex
        decs r4, r4, #1
        beq  command
        ldil r0, #15
        teq  r3, r0
        bne  column
        mrc  #1, r0, com, uart_rtx_sd
        stbi r0, #15
        bts  row
        b    command

; Sets Z if r2 is 0xCAFE.
is_signature:
        ldil r0, #0xFE
        ldih r0, #0xCA
        cmp  r0, r2
        ret  lr

; Waits for a byte from the UART, in r0.
get_key:
        mrc  #1, r0, com, uart_rtx_sd
        stb  r0, #15
        ldih r0, #0
        rbats lr
        sleep
        mrc  #1, r0, sys, irq_sm
        b    get_key

; The next word of the image, in r2.
get_word:
        mov  r5, lr
        bl   get_byte
        sft  r2, r0, #swp
        bl   get_byte
        orr  r2, r2, r0
        ret  r5

get_byte:
        ldubs r0, source
        beq  get_key
        mov  r6, lr
        ldil r0, #3
        bl   spi_first
        ldub r0, cursor
        sft  r0, r0, #swp
        bl   spi_next
        ldub r0, cursor
        inc  r1, r0, #1
        stub cursor, r1
        bl   spi_next
        bl   spi_last
        ret  r6

; Reads four hex digits into r2, with an echo. Other keys are ignored.
get_hex:
        mov  r6, lr
        ldil r5, #4
digit:  bl   get_key
        ldil r1, #'0'
        sub  r3, r0, r1
        ldil r1, #10
        cmp  r3, r1
        bcs  is_digit
        sbr  r3, r0, #5
        ldil r1, #'a'
        sub  r3, r3, r1
        ldil r1, #6
        cmp  r3, r1
        bcc  digit
        inc  r3, r3, #5
        inc  r3, r3, #5
is_digit:
        bl   put_char
        ldil r1, #16
        mul  r2, r2, r1
        orr  r2, r2, r3
        decs r5, r5, #1
        bne  digit
        ret  r6

ask_for_image:
        clr  r0
        stub source, r0
        ldil r2, low[send_it]
        ldih r2, high[send_it]
; Sends the text at r2, and leaves the ROM as the data page.
put_text:
        mov  r6, lr
        clr  r0
        ldih r0, #0x80
        mcr  #1, mmu, r0, sys_d_page
letter: ldr  r0, r2, +#1, post, !
        sft  r0, r0, #swp
        ldih r0, #0
        movs r0, r0
        rbaeq r6
        bl   put_char
        b    letter

; Sends r2 as four hex digits.
put_hex:
        mov  r6, lr
        ldil r5, #4
nibble: sft  r2, r2, #rol
        sft  r2, r2, #rol
        sft  r2, r2, #rol
        sft  r2, r2, #rol
        ldil r1, #15
        and  r0, r2, r1
        ldil r1, #10
        cmp  r0, r1
        bcs  decimal
        inc  r0, r0, #7
decimal:
        ldil r1, #'0'
        add  r0, r0, r1
        bl   put_char
        decs r5, r5, #1
        bne  nibble
        ret  r6

; Sends r0.
put_char:
        mrc  #1, r1, com, com_ctrl
        stb  r1, #5
        bts  put_char
        mcr  #1, com, r0, uart_rtx_sd
        ret  lr

; Writes r2 to the EEPROM at r3, a byte at a time, and steps r3.
burn_word:
        mov  r5, lr
burn_byte:
        bl   allow_write
        ldil r0, #2
        bl   spi_first
        sft  r0, r3, #swp
        bl   spi_next
        mov  r0, r3
        bl   spi_next
        sft  r2, r2, #swp
        bl   finish_write
        inc  r3, r3, #1
        stb  r3, #0
        bts  burn_byte
        ret  r5

; Writes r2 to the EEPROM's status register.
set_status:
        mov  r5, lr
        bl   allow_write
        ldil r0, #1
        bl   spi_first
        mov  lr, r5
; Ends a write command with the low byte of r2, and waits until it is done.
finish_write:
        mov  r6, lr
        mov  r0, r2
        bl   spi_last
busy:   ldil r0, #5
        bl   spi_first
        bl   spi_last
        stb  r0, #0
        bts  busy
        ret  r6

allow_write:
        mov  r6, lr
        ldil r1, #1
        mcr  #1, com, r1, spi_cs
        ldil r0, #6
        bl   spi_last
        ldil r0, #5
        bl   spi_first
        bl   spi_last
        ldil r1, #3
        and  r0, r0, r1
        decs r0, r0, #2         ; enabled, and not busy
        rbaeq r6
        ldil r0, low[bad_eeprom]
        ldih r0, high[bad_eeprom]
        gt   r0

; Each exchanges the low byte of r0 with the EEPROM. The first selects it, and the last lets it go.
spi_last:
        clr  r1
        b    exchange
spi_first:
        ldil r1, #1
        mcr  #1, com, r1, spi_cs
spi_next:
        ldil r1, #1
exchange:
        mcr  #1, com, r0, spi_data
shifting:
        mrc  #1, r0, com, com_ctrl
        stb  r0, #3
        bts  shifting
        mrc  #1, r0, com, spi_data
        mcr  #1, com, r1, spi_cs
        ret  lr

.equ crlf #0x0D0A
banner: .dw crlf
        .stringz "Atlas 2k boot ROM, clock 0x"
menu:   .dw crlf
        .byte "0 Restart console", 13, 10
        .byte "1 Boot from UART", 13, 10
        .byte "2 Boot from EEPROM", 13, 10
        .byte "3 Boot from memory", 13, 10
        .byte "p Program EEPROM", 13, 10
        .byte "d RAM dump", 13, 10
        .byte "r Reset", 0
prompt: .byte 13, 10, "cmd:> ", 0
send_it:    .byte 13, 10, "Send the image", 0
starting:   .byte 13, 10, "Starting"
line_end:   .byte 13, 10, 0
done:       .byte 13, 10, "Programmed", 0
which_page: .byte 13, 10, "Page: 0x", 0
how_many:   .byte 13, 10, "Words: 0x", 0
no_image:   .byte 13, 10, "Error: no image", 0
wrong_sum:  .byte 13, 10, "Error: wrong checksum", 0
no_eeprom:  .byte 13, 10, "Error: no EEPROM", 0
any_key:    .byte ". Press a key", 0
