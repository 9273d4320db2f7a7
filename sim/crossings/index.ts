export { checkCrossings, type CrossingFinding, type CrossingReport } from "./check.ts";
export type { DomainOptions } from "./domains.ts";
