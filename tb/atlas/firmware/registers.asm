; The system coprocessor's modules and registers:  mcr #1, com, r0, pio_out
.equ sys            c0
.equ irq_sm         #0
.equ irq_conf       #1
.equ timer_cnt      #2
.equ timer_thr      #3
.equ timer_prsc     #4
.equ lfsr_data      #5
.equ lfsr_poly      #6

.equ mmu            c1
.equ irq_base       #0
.equ sys_i_page     #1
.equ sys_d_page     #2
.equ usr_i_page     #3
.equ usr_d_page     #4
.equ i_page_link    #5
.equ d_page_link    #6
.equ sys_info       #7

.equ com            c2
.equ uart_rtx_sd    #0
.equ uart_prsc      #1
.equ com_ctrl       #2
.equ spi_data       #3
.equ spi_cs         #4
.equ pio_in         #5
.equ pio_out        #6
.equ sys_io         #7

.equ wb             c3
.equ wb_ctrl        #0
.equ base_adr_l     #1
.equ base_adr_h     #2
.equ adr_offs       #3
.equ rtx_fifo       #4
.equ timeout_val    #5

.equ sp             r6
.equ lr             r7
