export { lzrw1Decode } from "../models/lzrw1/decode.ts";
export { lzrw1Encode } from "../models/lzrw1/encode.ts";
export { Lzrw1Error } from "../models/lzrw1/stream.ts";
export { lzrw1Driver, type Lzrw1Driver, type Lzrw1DriverOptions } from "./driver.ts";
