import type { InputPort, Probe } from "../../../sim/index.ts";
import { levelReader } from "../edges.ts";
import { line, lineNames, parityOf, type PciAgent, type PciLine, type Sample } from "./lines.ts";

/** What a bus must know of a device in the design. */
export interface PciDesignPins {
  readonly name: string;
  /** The output enable of each line that it can drive, active high. */
  readonly enables: Readonly<Partial<Record<PciLine, Probe>>>;
  readonly reqn?: Probe;
  /** `pciArbiter` drives it if it is an input. */
  readonly gntn?: Probe | InputPort;
  readonly idsel?: Probe;
  /** Its Latency Timer register and Command bit 6. Without them rules 26 and 28 trust the device. */
  readonly latencyTimer?: Probe;
  readonly parityResponse?: Probe;
}

export function designAgent(pins: PciDesignPins): PciAgent {
  const { name, enables, reqn, gntn, idsel, latencyTimer, parityResponse } = pins;
  const readers = lineNames.map((one) => levelReader(enables[one]));
  const [readRequest, readGrant] = [reqn, gntn].map((pin) => (pin === undefined ? () => 1 : levelReader(pin)));
  const grant = gntn !== undefined && "set" in gntn ? (granted: boolean) => gntn.set(!granted) : undefined;
  grant?.(false);
  const agent = {
    name,
    drives: 0,
    requests: false,
    granted: false,
    feigns: false,
    grant,
    sample(): void {
      agent.drives = 0;
      for (let place = 0; place < readers.length; place++) if (readers[place]() !== 0) agent.drives |= 1 << place;
      agent.requests = readRequest() === 0;
      agent.granted = readGrant() === 0;
    },
    isSelected: (address: number) => (address & 3) === 0 && levelReader(idsel)() === 1,
    latencyTimer: () => latencyTimer?.get() ?? Infinity,
    respondsToParity: () => parityResponse?.get() !== 0,
  };
  return agent;
}

export interface ModelTraits {
  readonly name: string;
  readonly isMaster: boolean;
  readonly parityResponse: boolean;
  readonly latencyTimer?: number;
  readonly isSelected?: (address: number) => boolean;
  /** The model's life, resumed at every edge and begun again after a reset. */
  readonly run: () => Iterator<void>;
}

/** The pins of a model. What it sets at one edge is on the bus at the next. It makes PAR and PERR# by itself. */
export class ModelAgent implements PciAgent {
  readonly name: string;
  readonly grant?: (granted: boolean) => void;
  drives = 0;
  requests = false;
  granted = false;
  feigns = false;
  /** What the next edge will find. */
  readonly next = { drives: 0, values: lineNames.map(() => 0), requests: false, granted: false, feigns: false };
  /** The word now going on AD gets the wrong PAR. */
  spoilsParity = false;
  readonly #traits: ModelTraits;
  #life: Iterator<void> | undefined;
  #received: "word" | "refused" | undefined;

  constructor(traits: ModelTraits) {
    this.#traits = traits;
    this.name = traits.name;
    if (traits.isMaster) this.grant = (granted) => void (this.next.granted = granted);
  }

  isSelected = (address: number): boolean => this.#traits.isSelected?.(address) ?? false;
  latencyTimer = (): number => this.#traits.latencyTimer ?? Infinity;
  respondsToParity = (): boolean => this.#traits.parityResponse;

  sample(): void {
    ({ drives: this.drives, requests: this.requests, granted: this.granted, feigns: this.feigns } = this.next);
  }

  drive(name: PciLine, value: number): void {
    this.next.drives |= line[name];
    this.next.values[31 - Math.clz32(line[name])] = value;
  }

  release(lines: number): void {
    this.next.drives &= ~lines;
  }

  /** A word moves to it at this edge. If `refuses`, PERR# follows whatever the parity. */
  receive(refuses = false): void {
    this.#received = refuses ? "refused" : "word";
  }

  edge(now: Sample, was: Sample): void {
    if (now.reset) {
      Object.assign(this.next, { drives: 0, requests: false });
      this.#life = this.#received = undefined;
      return;
    }
    const drovePar = (this.drives & line.ad) !== 0;
    if (drovePar) this.drive("par", parityOf(now) ^ Number(this.spoilsParity));
    else this.release(line.par);
    const isWrong = this.#received === "word" && this.respondsToParity() && now.par !== parityOf(was);
    this.next.feigns = (drovePar && this.spoilsParity) || this.#received === "refused";
    if (isWrong || this.#received === "refused") this.drive("perrn", 0);
    else if (now.perr && (this.drives & line.perrn) !== 0) this.drive("perrn", 1);
    else this.release(line.perrn);
    this.#received = undefined;
    (this.#life ??= this.#traits.run()).next();
  }
}
