# Builds the image beside its sources, or in OUT. The start-up code and the linker script are STORM's.
CC = arm-none-eabi-gcc
OUT ?= .
STORM = ../../storm/firmware

TARGET = -march=armv4 -marm -mlittle-endian -mfloat-abi=soft
CFLAGS = -O2 -Wall -Wextra -Werror -ffreestanding -ffunction-sections -I$(STORM)
LDFLAGS = -nostdlib -Wl,--defsym=ram_length=16K -T $(STORM)/storm.ld
LDFLAGS += -Wl,--gc-sections,--nmagic,--discard-all,--no-warn-rwx-segments
SOURCES = $(STORM)/start.S $(STORM)/runtime.S sender.c system.c card.c dma.c

$(OUT)/sender.elf: $(SOURCES) system.h registers.h Makefile
	$(CC) $(TARGET) $(CFLAGS) $(LDFLAGS) $(SOURCES) -o $@
	chmod -x $@
	@if arm-none-eabi-objdump -d $@ | grep -E '\s([us]mull|[us]mlal|bx)[a-z]*\s'; then \
	  echo "$@: STORM has no long multiply and no BX. To divide by a constant, see opaque() in storm.h." >&2; exit 1; fi

.DELETE_ON_ERROR:
