# Builds the images beside their sources, or in OUT. ARCH and ABI choose another instruction set.
CC = riscv64-unknown-elf-gcc
OUT ?= .
ARCH ?= rv32im
ABI ?= ilp32

CFLAGS = -O2 -Wall -Wextra -Werror -ffreestanding -ffunction-sections -fno-tree-loop-distribute-patterns
# With -misa-spec=2.2 the base set includes Zicsr, so that gcc finds the libgcc that goes with ARCH.
TARGET = -misa-spec=2.2 -march=$(ARCH) -mabi=$(ABI)
LDFLAGS = -nostdlib -T rv32.ld -Wl,--gc-sections,--nmagic,--discard-all
COMMON = start.S console.c console.h registers.h rv32.ld Makefile

all: $(addprefix $(OUT)/,hello.elf benchmark.elf devices.elf bootloader.elf)

$(OUT)/benchmark.elf: workload.h

# The boot ROM holds 4 kB, and must run on every build of the processor.
$(OUT)/bootloader.elf: TARGET = -misa-spec=2.2 -march=rv32e -mabi=ilp32e
$(OUT)/bootloader.elf: CFLAGS += -Os
$(OUT)/bootloader.elf: LDFLAGS := -Wl,--defsym=rom_origin=0x10000000,--defsym=rom_length=4096 $(LDFLAGS)

$(OUT)/%.elf: %.c $(COMMON)
	$(CC) $(TARGET) $(CFLAGS) $(LDFLAGS) start.S console.c $< -lgcc -o $@
	chmod -x $@

.PHONY: all
