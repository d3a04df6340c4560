// A pen-stroke alphabet of just the characters in a figure's labels, so that a PNG needs no font.

export type Point = [x: number, y: number];
export type Stroke = [from: Point, to: Point];

/** The size of the type in the units of a glyph. Up is positive; small letters are 10 high, and digits 14. */
const EM = 19.5;
const SPACING = 3.5;
const SPACE = 2.8;
const CURVE_STEPS = 8;

const BOWL = "M4 10 Q0 10 0 5 Q0 0 4 0 Q8 0 8 5 Q8 10 4 10";
const ARCH = "Q1 10 4.2 10 Q7.5 10 7.5 6.5 L7.5 0";

/** M moves the pen, L draws a line and Q a quadratic curve, as in SVG. */
const GLYPHS: Record<string, string> = {
  "0": "M4 14 Q0 14 0 7 Q0 0 4 0 Q8 0 8 7 Q8 14 4 14",
  "1": "M0 11 L4 14 L4 0",
  "2": "M0.2 11 Q0.8 14 4 14 Q7.7 14 7.7 10.5 Q7.7 8.4 5 5.6 L0 0 L8 0",
  "3": "M0.3 12 Q1.2 14 4 14 Q7.5 14 7.5 10.8 Q7.5 7.4 3.2 7.4 Q8 7.4 8 3.8 Q8 0 4 0 Q0.8 0 0 2.3",
  "4": "M6.7 0 L6.7 14 L0 3.8 L9 3.8",
  "5": "M7.3 14 L1.3 14 L0.6 7.5 Q2 8.8 4 8.8 Q8 8.8 8 4.5 Q8 0 3.9 0 Q0.9 0 0 2.3",
  "6": "M7.2 12.8 Q6.2 14 4.5 14 Q0 14 0 6 Q0 0 4.1 0 Q8 0 8 4.3 Q8 8.6 4.2 8.6 Q1 8.6 0 5.5",
  "7": "M0 14 L8 14 L2.6 0",
  "8": "M4 7.5 Q0.5 7.5 0.5 10.8 Q0.5 14 4 14 Q7.5 14 7.5 10.8 Q7.5 7.5 4 7.5 Q0 7.5 0 3.7 Q0 0 4 0 Q8 0 8 3.7 Q8 7.5 4 7.5",
  "9": "M0.8 1.2 Q1.8 0 3.5 0 Q8 0 8 8 Q8 14 3.9 14 Q0 14 0 9.7 Q0 5.4 3.8 5.4 Q7 5.4 8 8.5",
  ",": "M1.3 0.8 L0.4 -2.4",
  "(": "M3 15 Q-3 6 3 -3",
  ")": "M0 15 Q6 6 0 -3",
  "×": "M0 2.5 L7 9.5 M0 9.5 L7 2.5",
  C: "M10.5 11.3 Q9.2 14 5.8 14 Q0 14 0 7 Q0 0 5.8 0 Q9.2 0 10.5 2.7",
  M: "M0 0 L0 14 L6 1 L12 14 L12 0",
  R: "M0 0 L0 14 L4.5 14 Q8.5 14 8.5 10.2 Q8.5 6.4 4.5 6.4 L0 6.4 M4.6 6.4 L8.8 0",
  a: `${BOWL} M8 10 L8 0`,
  b: `${BOWL} M0 14.5 L0 0`,
  c: "M7.4 8.2 Q6.4 10 4.1 10 Q0 10 0 5 Q0 0 4.1 0 Q6.4 0 7.4 1.8",
  d: `${BOWL} M8 14.5 L8 0`,
  e: "M0 5.2 L8 5.2 Q8 10 4.1 10 Q0 10 0 5 Q0 0 4.2 0 Q6.5 0 7.6 1.5",
  f: "M5.2 14.4 Q1.8 15 1.8 11.5 L1.8 0 M0 10 L4.8 10",
  g: `${BOWL} M8 10 L8 0 Q8 -4 4 -4 Q1.6 -4 0.6 -2.7`,
  h: `M0 14.5 L0 0 M0 6.5 ${ARCH}`,
  i: "M0 10 L0 0 M0 13.7 L0 14.1",
  l: "M0 14.5 L0 0",
  n: `M0 10 L0 0 M0 6.5 ${ARCH}`,
  o: BOWL,
  r: "M0 10 L0 0 M0 6 Q0.8 10.2 4.4 10",
  s: "M6.7 8.5 Q5.8 10 3.5 10 Q0.3 10 0.3 7.5 Q0.3 5.7 3.5 5.1 Q7 4.4 7 2.6 Q7 0 3.5 0 Q0.9 0 0 1.7",
  t: "M1.7 13 L1.7 2.6 Q1.7 -0.4 4.8 0.1 M0 10 L4.6 10",
  u: "M7.5 0 L7.5 10 M7.5 3.5 Q6.5 0 3.3 0 Q0 0 0 3.5 L0 10",
  v: "M0 10 L4 0 L8 10",
  w: "M0 10 L3 0 L6.2 10 L9.4 0 L12.4 10",
  y: "M0 10 L4.1 0 M8 10 L3.5 -1.8 Q2.6 -4.2 0.5 -3.9",
};

/** The straight strokes that write `text` from `origin` on its baseline, with y pointing down. */
export function strokesOf(text: string, [left, baseline]: Point, size: number): Stroke[] {
  const unit = size / EM;
  let advance = SPACING / 3;
  return [...text].flatMap((character) => {
    const strokes = character === " " ? [] : trace(GLYPHS[character]);
    const start = advance;
    const place = ([x, y]: Point): Point => [left + (start + x) * unit, baseline - y * unit];
    advance += SPACING + (character === " " ? SPACE : Math.max(...strokes.flat().map(([x]) => x)));
    return strokes.map(([from, to]): Stroke => [place(from), place(to)]);
  });
}

function trace(glyph: string): Stroke[] {
  const strokes: Stroke[] = [];
  let pen: Point = [0, 0];
  for (const command of glyph.split(/ (?=[MLQ])/)) {
    const [a, b, c, d] = command.slice(1).split(" ").map(Number);
    const points: Point[] = command[0] === "Q" ? curve(pen, [a, b], [c, d]) : [[a, b]];
    for (const point of points) {
      if (command[0] !== "M") strokes.push([pen, point]);
      pen = point;
    }
  }
  return strokes;
}

function curve(from: Point, control: Point, to: Point): Point[] {
  return Array.from({ length: CURVE_STEPS }, (_, step) => {
    const t = (step + 1) / CURVE_STEPS;
    const along = (axis: number) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis];
    return [along(0), along(1)];
  });
}
