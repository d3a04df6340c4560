/** A seeded stream of random numbers: a counter, scrambled by the finaliser of MurmurHash3. */
export class Random {
  #counter: number;

  constructor(seed: number) {
    this.#counter = scramble(seed);
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    this.#counter = (this.#counter + 0x9e3779b9) | 0;
    return (scramble(this.#counter) >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to `limit` − 1. */
  below(limit: number): number {
    return (this.fraction() * limit) | 0;
  }

  permutation(length: number): Int32Array {
    const order = new Int32Array(length);
    for (let next = 0; next < length; next++) {
      const other = this.below(next + 1);
      order[next] = order[other];
      order[other] = next;
    }
    return order;
  }
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
