// Access to the addon's functions. Each is declared where it is used, beside its portable twin.
import { host } from "#host";

/** The addon's function of this name, or undefined on the portable back end. */
export function nativeFunction<Signature>(name: string): Signature | undefined {
  if (host.addon === undefined) return undefined;
  // Falling back to the twin would hide a misspelt name behind right answers.
  if (typeof host.addon[name] !== "function") throw new Error(`The addon has no function ${name}. Build it again.`);
  return host.addon[name] as Signature;
}

/** Several of the addon's functions, or undefined on the portable back end. */
export function nativeFunctions<Functions>(...names: (keyof Functions & string)[]): Functions | undefined {
  return host.addon && (Object.fromEntries(names.map((name) => [name, nativeFunction(name)])) as Functions);
}

/** The addon's function of this name, or its portable twin. */
export function nativeOr<Twin>(name: string, twin: Twin): Twin {
  return nativeFunction<Twin>(name) ?? twin;
}
