import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sgdma, sgdmaDescriptorMap, sgdmaRegisters } from "../../rtl/sgdma/index.ts";
import { DesignError, toVerilog } from "../../sim/index.ts";
import { registerMarkdown } from "../models/index.ts";
import { coreFor, setups } from "./fixtures/rig.ts";
import { sgdmaDriver } from "./index.ts";

test.each([
  [{ channels: 17 }, "channels of sgdma must be a whole number from 1 to 16, but is 17"],
  [{ chanels: 2 }, 'sgdma has no option "chanels"'],
  [{ widthA: 0 }, "widthA of sgdma must be one of 8, 16, 32, 64, 128, but is 0"],
  [{ widthB: 24 }, "widthB of sgdma must be one of 0, 8,"],
  [{ addressWidth: 15 }, "from 16 to 32"],
  [{ subChannels: 9 }, "from 0 to 8"],
  [{ arbiter: "fair" }, "one of simple, weighted"],
  [{ bigEndian: 1 }, "one of false, true"],
  [{ descriptors: 0 }, "from 1 to 65536"],
  [{ timeout: -1 }, "timeout of sgdma"],
  [{ decodeBits: 4, decodeMatch: 16 }, "decodeMatch of sgdma must be a whole number from 0 to 15"],
  [{ decodeBits: 20 }, "13 address bits for 256 descriptors and 20 for decodeBits, but addressWidth is 32"],
  [{ packetBuffer: 100, widthB: 64 }, "a multiple of 8 bytes, but is 100"],
  [{ packetBuffer: 0, widthB: 0 }, "one bus needs a packetBuffer"],
  [{ widthB: 0, fixed: { source: { bus: "b" } } }, "fixed.source.bus of sgdma must be one of a, pb"],
  [
    { widthB: 8, fixed: { destination: { bus: "b", width: 16 } } },
    "fixed.destination.width of sgdma must be one of 8,",
  ],
  [{ fixed: { retryThreshold: 16 } }, "from 0 to 15"],
  [{ fixed: { source: { mode: "loop" } } }, 'fixed.source of sgdma has no option "mode"'],
])("%j is refused", (options, message) => {
  expect(() => sgdma(options)).toThrow(message);
  expect(() => sgdma(options)).toThrow(DesignError);
});

const [a, b] = [{ bus: "a" }, { bus: "b" }];
test.each([
  [0, { from: { ...a, address: 2 }, to: b, size: 4 }, "source of descriptor 1 must be at a multiple of 4 bytes"],
  [0, { from: a, to: { ...b, address: 0xfffc }, size: 8 }, "destination of descriptor 1 crosses a 64 KiB boundary"],
  [0, { from: { ...a, width: 8 }, to: { bus: "pb" }, size: 8, burst: 2 }, "burst must be a multiple of that, but is 2"],
  [255, { from: a, to: b, size: 4 }, "descriptors 0 to 255, so there is no descriptor 256"],
])("the driver refuses a bad chain before it writes any of it: %i, %j", async (first, descriptor, message) => {
  const written = [];
  const dma = sgdmaDriver({ write: async (address) => written.push(address) });
  await expect(dma.writeChain(first, [{ from: a, to: b, size: 4 }, descriptor])).rejects.toThrow(message);
  expect(written).toEqual([]);
});

test("the export has no ports for what the options leave out", () => {
  const [, ports] = /^module sgdma\b([^;]*);/m.exec(toVerilog(coreFor(setups.oneBus)));
  expect(ports).toMatch(/\ba_addr\b[^]*\bpb_rval\b/);
  expect(ports).not.toMatch(/\b(b_|aux|subchan)/);
});

test("the manual has the register tables", () => {
  const squeeze = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-{3,}/g, "---");
  const page = squeeze(readFileSync(new URL("../../docs/cores/sgdma.md", import.meta.url), "utf8"));
  const [upToSecondChannel] = registerMarkdown(sgdmaRegisters()).split("| 0x220");
  expect(page).toContain(squeeze(upToSecondChannel));
  expect(page).toContain(squeeze(registerMarkdown(sgdmaDescriptorMap)));
});
