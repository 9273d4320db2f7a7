import { InputError, type Simulation } from "../../../sim/index.ts";
import { levelReader, type AnyClock } from "../edges.ts";
import { designAgent, ModelAgent, type ModelTraits, type PciDesignPins } from "./agents.ts";
import { lineNames, type PciAgent, type PciPins, type Sample } from "./lines.ts";
import { Monitor, type PciMonitorOptions } from "./monitor.ts";

/** The options of `pciBus`. */
export interface PciBusOptions extends PciMonitorOptions {
  /** Every device of the design that is on the bus. */
  readonly devices?: readonly PciDesignPins[];
}

/** A PCI bus under watch, which models can join. */
export class PciBus {
  /** @internal */
  readonly sim: Simulation;
  /** @internal */
  readonly agents: PciAgent[];
  /** @internal */
  now: Sample;
  /** @internal */
  was: Sample;
  /** @internal Runs at each edge, after the monitor. */
  arbitrate: (() => void) | undefined;
  readonly #pins: PciPins;
  readonly #models: ModelAgent[] = [];
  readonly #monitor: Monitor;
  /** What the models have put on each pin; -1 for nothing. */
  readonly #driven = lineNames.map(() => -1);

  /** @internal */
  constructor(sim: Simulation, clock: AnyClock, pins: PciPins, { devices = [], ...options }: PciBusOptions) {
    const missing = lineNames.find((name) => Reflect.get(pins, name) === undefined);
    if (missing !== undefined) throw new InputError(`The pins of a PCI bus need ${missing}.`);
    this.sim = sim;
    this.#pins = pins;
    this.agents = devices.map(designAgent);
    this.#monitor = new Monitor(sim, this.agents, options);
    const [ad, cbe, par, frame, irdy, trdy, stop, devsel, perr, serr] = lineNames.map((name) =>
      levelReader(pins[name]),
    );
    const rstn = pins.rstn === undefined ? () => 1 : levelReader(pins.rstn);
    const read = (): Sample => ({
      reset: rstn() !== 1,
      ad: ad(),
      cbe: cbe(),
      par: par(),
      frame: frame() === 0,
      irdy: irdy() === 0,
      trdy: trdy() === 0,
      stop: stop() === 0,
      devsel: devsel() === 0,
      perr: perr() === 0,
      serr: serr() === 0,
    });
    this.now = this.was = read();
    sim.onEdge(clock, () => {
      this.was = this.now;
      this.now = read();
      for (const agent of this.agents) agent.sample();
      this.#monitor.edge(this.now, this.was);
      this.arbitrate?.();
      for (const model of this.#models) model.edge(this.now, this.was);
      this.#drivePins();
    });
  }

  /** Throws if a transaction that got Retry was never repeated. Call it when the traffic is over. */
  finish(): void {
    this.#monitor.finish();
  }

  /** @internal */
  join(traits: ModelTraits): ModelAgent {
    const fixed = lineNames.find((name) => !("release" in this.#pins[name]));
    if (fixed !== undefined)
      throw new InputError(`A PCI model needs top-level inouts, but ${this.#pins[fixed].path} is not one.`);
    const model = new ModelAgent(traits);
    this.agents.push(model);
    this.#models.push(model);
    return model;
  }

  /** A port has one driver outside the design, so the models share it. The monitor tells if two want it at once. */
  #drivePins(): void {
    for (let place = 0; place < lineNames.length; place++) {
      let value = -1;
      for (const { next } of this.#models) if (((next.drives >> place) & 1) === 1) value = next.values[place];
      if (value === this.#driven[place]) continue;
      this.#driven[place] = value;
      const pin = this.#pins[lineNames[place]];
      if (!("release" in pin)) continue;
      if (value < 0) pin.release();
      else pin.set(value);
    }
  }
}

/** Watches a bus, and fails the simulation at the first edge that breaks a rule of PCI. */
export const pciBus = (sim: Simulation, clock: AnyClock, pins: PciPins, options: PciBusOptions = {}): PciBus =>
  new PciBus(sim, clock, pins, options);
