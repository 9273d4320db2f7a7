# Builds the images beside their sources, or in OUT. ORDER is big or little.
CC = arm-none-eabi-gcc
OUT ?= .
ORDER ?= big

TARGET = -march=armv4 -marm -m$(ORDER)-endian -mfloat-abi=soft
CFLAGS = -O2 -Wall -Wextra -Werror -ffreestanding -ffunction-sections -I.
LDFLAGS = -nostdlib -T storm.ld -Wl,--gc-sections,--nmagic,--discard-all,--no-warn-rwx-segments

all: $(OUT)/fibonacci.elf $(OUT)/benchmark.elf

# No flag keeps gcc from the long multiplies, which would trap, so an image that has one is refused.
$(OUT)/%.elf: %.c start.S runtime.S storm.h storm.ld Makefile
	$(CC) $(TARGET) $(CFLAGS) $(LDFLAGS) start.S runtime.S $< -o $@
	chmod -x $@
	@if arm-none-eabi-objdump -d $@ | grep -E '\s([us]mull|[us]mlal|bx)[a-z]*\s'; then \
	  echo "$@: STORM has no long multiply and no BX. To divide by a constant, see opaque() in storm.h." >&2; exit 1; fi

.DELETE_ON_ERROR:
.PHONY: all
