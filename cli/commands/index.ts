import type { Command } from "../command.js";
import { info } from "./info.js";

/** In the order of `damn --help`. */
export const COMMANDS: Command[] = [info];
