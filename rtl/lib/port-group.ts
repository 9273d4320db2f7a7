/** The members of `io` that `ports` names, to hand a group of flat ports on to an instance. */
export function group<Io, Name extends keyof Io>(io: Io, ports: Record<Name, unknown>): Pick<Io, Name>;
export function group(io: Record<string, unknown>, ports: object): object {
  return Object.fromEntries(Object.keys(ports).map((name) => [name, io[name]]));
}
