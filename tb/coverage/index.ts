export { toLcov } from "./lcov.ts";
export { readCoverage, type CoveragePoint } from "./merge.ts";
export { coverageTable } from "./table.ts";
