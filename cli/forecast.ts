// How far a whole conversion is, from the reports of its phases.
import type { Progress } from "../src/core/work-options.js";

/** The stages of a run in their order, each with the time that it usually takes beside the reading. */
const PLANS = {
  convert: { reading: 1, arranging: 1, writing: 0.5 },
  pack: { reading: 1, arranging: 1, packing: 1.5, writing: 0.2 },
} satisfies Record<string, Record<string, number>>;

export type Plan = keyof typeof PLANS;

/** A pace that was measured on a smaller share of a stage jumps about. */
const LEAST_SHARE = 0.03;
/** A stage that is overdue is taken to need this share of its time so far. */
const OVERDUE_SHARE = 0.2;

export interface Outlook {
  share: number;
  /** In milliseconds. */
  left: number;
}

export class Forecast {
  readonly #weights: Record<string, number>;
  /** The milliseconds that each stage has taken. */
  readonly #spent: Record<string, number> = {};
  #last?: { stage: string; time: number };
  #share = 0;
  /** The time that has passed since `#share` was brought up to date. */
  #uncounted = 0;

  constructor(plan: Plan) {
    this.#weights = PLANS[plan];
  }

  /** Undefined while the length of the input is unknown. */
  update({ phase, done, total }: Progress, time: number): Outlook | undefined {
    // Sorting, measuring and ordering come in turns that are not known beforehand, so they count as one stage.
    const stage = phase in this.#weights ? phase : "arranging";
    if (this.#last !== undefined) {
      this.#spent[this.#last.stage] = (this.#spent[this.#last.stage] ?? 0) + time - this.#last.time;
      this.#uncounted += time - this.#last.time;
    }
    this.#last = { stage, time };
    const left = this.#timeLeft(stage, stage === phase && total ? Math.min(done / total, 1) : undefined);
    if (left === undefined) return undefined;
    // The rest of the bar is spread over the time that is left, so a new estimate changes its speed and not its place.
    if (this.#uncounted > 0) this.#share += ((1 - this.#share) * this.#uncounted) / (this.#uncounted + left);
    this.#uncounted = 0;
    return { share: this.#share, left };
  }

  #timeLeft(stage: string, share: number | undefined): number | undefined {
    const spent = this.#spent[stage] ?? 0;
    const isReading = stage === "reading";
    const measured = share && (isReading || share >= LEAST_SHARE) ? spent / share : undefined;
    const reading = isReading ? measured : this.#spent.reading;
    if (!reading) return undefined;
    const stages = Object.keys(this.#weights);
    const later = stages.slice(stages.indexOf(stage) + 1).reduce((sum, name) => sum + this.#weights[name], 0);
    const whole = measured ?? Math.max(this.#weights[stage] * reading, spent * (1 + OVERDUE_SHARE));
    return whole - spent + later * reading;
  }
}
