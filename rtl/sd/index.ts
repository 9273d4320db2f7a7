export { sdController, sdControllerWithPads, type SdOptions } from "./controller.ts";
export { sdRegisters } from "./registers.ts";
