export {
  sgdmaDriver,
  type SgdmaChannelSetup,
  type SgdmaDescriptor,
  type SgdmaDriver,
  type SgdmaEnd,
} from "./driver.ts";
