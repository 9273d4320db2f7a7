# Sets up the stack and the variables, calls main, and ends in a jump to itself, which stops a simulation.
        .file   "start.S"
        .section .text.start, "ax"
        .globl  _start
_start:
        .option push
        .option norelax
        la      gp, __global_pointer$
        .option pop
        la      sp, __stack_top

        la      a0, __data_image
        la      a1, __data_start
        la      a2, __data_end
1:      beq     a1, a2, 2f
        lw      a3, 0(a0)
        sw      a3, 0(a1)
        addi    a0, a0, 4
        addi    a1, a1, 4
        j       1b

2:      la      a1, __bss_start
        la      a2, __bss_end
3:      beq     a1, a2, 4f
        sw      zero, 0(a1)
        addi    a1, a1, 4
        j       3b

4:      call    main
        csrci   mstatus, 8
        .globl  halt
halt:   j       halt
