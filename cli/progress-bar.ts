import { printable } from "../src/core/text.js";
import type { Progress } from "../src/core/work-options.js";

const FIRST_DRAW_MS = 200;
const REDRAW_MS = 100;
// An estimate from less work than this jumps about.
const FIRST_ESTIMATE_MS = 300;
const BAR_CELLS = 24;
const ERASE_LINE = "\r\x1b[K";

interface Screen {
  columns: number;
  write(text: string): unknown;
}

function formatDuration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 100) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** One line of a terminal: the phase, how far it is, and the time that it still needs. */
export class ProgressBar {
  readonly #screen: Screen;
  #nextDraw = performance.now() + FIRST_DRAW_MS;
  #start = { phase: "", done: 0, time: 0 };
  #visible = false;

  constructor(screen: Screen) {
    this.#screen = screen;
  }

  update(progress: Progress): void {
    const { phase, done } = progress;
    const time = performance.now();
    if (phase !== this.#start.phase || done < this.#start.done) this.#start = { phase, done, time };
    if (time < this.#nextDraw) return;
    this.#nextDraw = time + REDRAW_MS;
    // A line that wrapped could not be erased.
    const room = (this.#screen.columns || 80) - 1;
    const line = `${printable(phase).padEnd(12)} ${this.#gauge(progress, time - this.#start.time)}`;
    this.#screen.write(ERASE_LINE + line.slice(0, room));
    this.#visible = true;
  }

  clear(): void {
    if (this.#visible) this.#screen.write(ERASE_LINE);
    this.#visible = false;
  }

  #gauge({ done, total }: Progress, elapsed: number): string {
    if (!total) return `${formatDuration(elapsed)} so far`;
    const share = Math.min(done / total, 1);
    const bar = "█".repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, "░");
    const gauge = `${bar} ${String(Math.floor(share * 100)).padStart(3)}%`;
    const gained = done - this.#start.done;
    if (elapsed < FIRST_ESTIMATE_MS || gained === 0 || share === 1) return gauge;
    return `${gauge}  ${formatDuration((elapsed * (total - done)) / gained)} left`;
  }
}
