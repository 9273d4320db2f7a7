import { zpuSystem } from "./description.ts";

/** The 'agathe' configuration of MaSoCist, revision 0.3. */
export const agathe = zpuSystem({
  name: "agathe",
  revision: { major: 0, minor: 3 },
  units: [
    { name: "sys", kind: "sys", offset: 0x000, doc: "System control" },
    { name: "sic", kind: "sic", offset: 0x100, doc: "Interrupt controller" },
    { name: "gpio", kind: "gpio", offset: 0x200, count: 2, doc: "16 pins" },
    { name: "spi", kind: "spi", offset: 0x300, doc: "SPI master" },
    { name: "pwm", kind: "pwm", offset: 0x400, count: 3, doc: "PWM unit" },
    { name: "timer", kind: "timer", offset: 0x500, doc: "Time base of the PWM units" },
    { name: "uart", kind: "uart", offset: 0x600, doc: "Serial port" },
  ],
});
