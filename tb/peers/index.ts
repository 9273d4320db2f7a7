export { replayUnderIcarus, type ReplayOptions, type ReplayReport } from "./replay.ts";
