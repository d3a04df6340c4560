import { DamnError, type ErrorDetails } from "../../core/errors.js";

/** A crash, a full disk or an unfinished download leaves zero bytes where text was meant to go. */
export function zeroBytesError(place: ErrorDetails): DamnError {
  const problem =
    "there are zero bytes in place of text, so the file is damaged, as by a crash or an unfinished download.";
  return new DamnError("INVALID_INPUT", `${problem} Fetch or write it again.`, place);
}
