/* Copies a thermometer's reading into an EEPROM on each SPI port, reads it back, and shows it as PWM. */
#include "console.h"

#define SENSOR 0x48u
#define SPI2_SELECT (1u << 14)
enum { EEPROM_WRITE = 2, EEPROM_READ = 3, EEPROM_ENABLE = 6 };

static void i2c_send(uint32_t flags, uint32_t byte) {
  I2C1_CTRL |= flags;
  I2C1_DATA = byte;
  while (!(I2C1_STAT & I2C1_STAT_TC_MASK)) {}
}

static uint32_t i2c_receive(uint32_t flags) {
  I2C1_CTRL |= flags;
  while (!(I2C1_STAT & I2C1_STAT_RC_MASK)) {}
  return I2C1_DATA;
}

static uint32_t read_degrees(void) {
  I2C1_CTRL = CLOCK_HZ / 3 / 400000 << I2C1_CTRL_BAUD_SHIFT | I2C1_CTRL_FM_MASK;
  i2c_send(I2C1_CTRL_START_MASK, SENSOR << 1);
  i2c_send(0, 0);
  i2c_send(I2C1_CTRL_START_MASK, SENSOR << 1 | 1);
  uint32_t degrees = i2c_receive(0);
  i2c_receive(I2C1_CTRL_STOP_MASK);
  return degrees;
}

static uint32_t spi1_command(uint32_t bytes, uint32_t word) {
  SPI1_CTRL = (bytes - 1) << SPI1_CTRL_SIZE_SHIFT;
  SPI1_DATA = word;
  while (!SPI1_STAT) {}
  return SPI1_DATA;
}

static uint32_t spi2_command(uint32_t bytes, uint32_t word) {
  SPI2_CTRL = (bytes - 1) << SPI2_CTRL_SIZE_SHIFT;
  GPIOA_POUT = 0;
  SPI2_DATA = word;
  while (!SPI2_STAT) {}
  GPIOA_POUT = SPI2_SELECT;
  return SPI2_DATA;
}

static void store_and_report(uint32_t (*command)(uint32_t, uint32_t), uint32_t address, uint32_t byte) {
  command(1, EEPROM_ENABLE);
  command(4, EEPROM_WRITE << 24 | address << 8 | byte);
  put_decimal(command(4, EEPROM_READ << 24 | address << 8) & 0xff, 1);
  put_text(" C\n");
}

int main(void) {
  GPIOA_POUT = SPI2_SELECT;
  console_open(2500000);
  uint32_t degrees = read_degrees();
  TIMER2_CMPT = 99;
  TIMER2_CMPA = degrees;
  TIMER2_CTRL = 4 << TIMER2_CTRL_MODEA_SHIFT | TIMER2_CTRL_EN_MASK;

  /* The switches on the input port choose the address. */
  store_and_report(spi1_command, GPIOA_PIN & 0xffff, degrees);
  store_and_report(spi2_command, GPIOA_PIN >> 16, degrees);
  return 0;
}
