/* The boot ROM: waits five seconds for a key, then takes an S-record upload, runs a monitor, or starts the program. */
#include "console.h"

#define WORD_AT(address) (*(volatile uint32_t *)(address))
#define HALF_SECOND 500000u

static uint32_t entry, next_dump;

static void launch(uint32_t address) {
  UART1_BAUD = UART1_CTRL = UART1_STAT = 0;
  GPIOA_POUT = 0;
  CSR_WRITE(mtvec, 0);
  ((void (*)(void))address)();
}

/* -1 if it is not one. */
static int hex_digit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  c |= 'a' - 'A';
  return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

static int ends_line(char c) { return c == '\r' || c == '\n'; }

/* ---- Upload ---- */

static uint32_t receive_bytes(int count) {
  uint32_t value = 0;
  for (count *= 2; count > 0; count--) value = value << 4 | (hex_digit(get_char()) & 15);
  return value;
}

/* The ROM takes only whole words. */
static void store_byte(uint32_t address, uint32_t byte) {
  uint32_t shift = (address & 3) * 8;
  WORD_AT(address & ~3u) = (WORD_AT(address & ~3u) & ~(0xffu << shift)) | byte << shift;
}

/* All that follows the S. Headers, counts and checksums are passed over. */
static void receive_record(void) {
  int type = get_char() - '0';
  if (type >= 1 && type <= 3) {
    int length = receive_bytes(1) - (type + 1) - 1;
    for (uint32_t address = receive_bytes(type + 1); length > 0; length--) store_byte(address++, receive_bytes(1));
  } else if (type >= 7 && type <= 9) {
    receive_bytes(1);
    entry = receive_bytes(11 - type);
  }
  while (!ends_line(get_char())) {}
}

/* Returns if the sender asks for the monitor. */
static void upload(void) {
  put_text("?\n");
  for (;;) {
    char c = get_char();
    if (c == 'J') launch(entry);
    if (c == '#') return;
    if (c != 'S') continue;
    receive_record();
    GPIOA_POUT ^= 1;
    put_text("?\n");
  }
}

/* ---- Monitor ---- */

static void read_line(char *line, int size) {
  static char previous;
  for (int length = 0;;) {
    char c = get_char();
    int completes_crlf = previous == '\r' && c == '\n';
    previous = c;
    if (completes_crlf) continue;
    if (ends_line(c)) {
      line[length] = 0;
      put_text("\r\n");
      return;
    }
    if ((c == '\b' || c == 0x7f) && length > 0) {
      length--;
      put_text("\b \b");
    } else if (c >= ' ' && c < 0x7f && length < size - 1) {
      put_char(line[length++] = c);
    }
  }
}

/* Returns how many numbers there are, or -1 if the text is anything but two at most. */
static int parse_numbers(const char *text, uint32_t numbers[2]) {
  for (int count = 0;; count++) {
    while (*text == ' ') text++;
    if (!*text) return count;
    if (text[0] == '0' && text[1] == 'x') text += 2;
    if (count == 2 || hex_digit(*text) < 0) return -1;
    numbers[count] = 0;
    for (int digits = 1; hex_digit(*text) >= 0; digits++) {
      if (digits > 8) return -1;
      numbers[count] = numbers[count] << 4 | hex_digit(*text++);
    }
  }
}

static uint32_t show_word(uint32_t address) {
  uint32_t word = WORD_AT(address);
  put_hex(address);
  put_text(": ");
  put_hex(word);
  return word;
}

static void dump(uint32_t address) {
  for (next_dump = address + 64; address != next_dump; address += 4) {
    uint32_t word = show_word(address);
    put_text("  ");
    for (int shift = 24; shift >= 0; shift -= 8) {
      uint8_t c = word >> shift;
      put_char(c >= ' ' && c < 0x7f ? c : '.');
    }
    put_text("\r\n");
  }
}

static const char help[] =
    "h                    this help\r\n"
    "r                    run the program at 0\r\n"
    "rw <address>         read a word\r\n"
    "ww <address> <data>  write a word (rw does so too)\r\n"
    "dw <address>         dump 16 words\r\n"
    "n                    dump the next 16\r\n";

static void obey(const char *line) {
  while (*line == ' ') line++;
  char command = line[0];
  if (!command) return;
  int on_words = line[1] == 'w';
  uint32_t numbers[2];
  int count = parse_numbers(line + 1 + on_words, numbers);

  if (!on_words && count == 0 && command == 'h') put_text(help);
  else if (!on_words && count == 0 && command == 'r') launch(0);
  else if (!on_words && count == 0 && command == 'n') dump(next_dump);
  else if (on_words && count > 0 && numbers[0] & 3) put_text("The address must be a multiple of 4.\r\n");
  else if (on_words && count == 1 && command == 'd') dump(numbers[0]);
  else if (on_words && count == 2 && (command == 'r' || command == 'w')) WORD_AT(numbers[0]) = numbers[1];
  else if (on_words && count == 1 && command == 'r') {
    show_word(numbers[0]);
    put_text("\r\n");
  } else put_text("Not a command. Type h for help.\r\n");
}

__attribute__((noreturn, used)) static void monitor(void) {
  for (char line[40];;) {
    put_text("> ");
    read_line(line, sizeof line);
    obey(line);
  }
}

__attribute__((used)) static void report_fault(void) {
  put_text("There is nothing at ");
  put_hex(CSR_READ(mtval));
  put_text(".\r\n");
}

/* An access to an address with no memory drops what was going on, and returns to the prompt. */
__attribute__((naked, aligned(4))) static void on_trap(void) {
  __asm__("la sp, __stack_top; call report_fault; j monitor");
}

/* Shows a star, and dims one of ten lights, every half second. */
static int key_arrives(void) {
  uint32_t since = SYSTEM_TIME;
  for (uint32_t lights = 0x3ff; lights; lights >>= 1) {
    GPIOA_POUT = lights;
    while (SYSTEM_TIME - since < HALF_SECOND) {
      if (UART1_STAT & UART1_STAT_RC_MASK) return 1;
    }
    since += HALF_SECOND;
    put_char('*');
  }
  return 0;
}

int main(void) {
  console_open(115200);
  CSR_WRITE(mtvec, on_trap);
  put_text("rv32 boot ROM: ! uploads, any other key opens the monitor\r\n");
  if (!key_arrives()) {
    put_text("\r\n");
    launch(0);
  }
  GPIOA_POUT = 0;
  if (get_char() == '!') upload();
  put_text("\r\n");
  monitor();
}
