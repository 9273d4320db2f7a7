import type { InputPort, Probe } from "../../sim/index.ts";
import type { EventTap } from "./events.ts";

/** The frame that the firmware has set up at this moment. The default is 8N1. */
export interface SerialFormat {
  /** Clock cycles in one bit. */
  readonly bitCycles: number;
  readonly dataBits?: number;
  readonly parity?: "none" | "even" | "odd";
  readonly stopBits?: 1 | 2;
}

/** A system's serial port. Bytes pass through its pins alone; the rest tells the run when and how fast. */
export interface SerialTaps {
  readonly tx: Probe<1>;
  /** Left out if there is no receiver. */
  readonly rx?: InputPort<1>;
  format(): SerialFormat;
  /** Whether the transmitter holds a byte, from the edge that writes it. */
  isSending(): boolean;
  /** Whether a byte sent now would be kept: the receiver is set up and has room. */
  canReceive?(): boolean;
  /** Whether the program jumps to itself, and only a byte that is yet to arrive can interrupt it. */
  awaitsInput?(): boolean;
}

/** What a run watches. The signals may be inner ones, from `sim.probe`; strobes are sampled at rising edges. */
export interface Taps {
  readonly clk: InputPort<1>;
  readonly rst: InputPort<1>;
  /** The parallel output port. */
  readonly port: Probe;
  /** High at the edge at which `port` takes a written value, changed or not. */
  readonly portWrite: Probe<1>;
  /** High, for a cycle at least, once older writes are done and a jump to itself has nothing left to interrupt it. */
  readonly halted: Probe<1>;
  /** A register that counts retired instructions and that software cannot write. It may wrap; 32 bits is ample. */
  readonly retired: Probe;
  /** Read only for a trace. */
  readonly events: EventTap;
  readonly serial?: SerialTaps;
}
