import { expect, test } from "vitest";
import { mtx, refusal } from "../../helpers/reading.js";

const zeros = (count: number): string => "\0".repeat(count);
const REAL = "coordinate real general";

test.each([
  ["in place of an entry", mtx(REAL, "3 2 3", "1 1 4", zeros(40), "2 2 7"), 4],
  ["within a value", mtx(REAL, "3 2 2", `1 1 4${zeros(3)}5`, "2 2 7"), 3],
  ["to the end of the file", mtx(REAL, "3 2 2", "1 1 4") + zeros(4096), 4],
  ["longer than a line may be", mtx(REAL, "3 2 2", "1 1 4") + zeros(3 << 20), 4],
  ["from a comment into the entries", mtx(REAL, "%", `% a${zeros(512)}1 4`, "2 2 1", "1 1 7"), 3],
  ["in place of the whole file", zeros(4096), 1],
])("zero bytes %s are called damage", async (_, text, line) => {
  expect(await refusal(text)).toMatchObject({ line, message: expect.stringMatching(/zero bytes.*damaged/) });
});

test.each([
  "1 2\n2 3\n3 1\n",
  "1 1  2.5e+03\n1 2 -5.0e+02\n",
  "source,target,weight\n0,1,0.5\n1,2,3\n",
  "# a graph\n1;2;0,5\n",
])("the table %j is pointed to the reader of edge lists", async (text) => {
  expect(await refusal(text)).toMatchObject({
    code: "AMBIGUOUS_INPUT",
    message: expect.stringContaining('`from: "edges"`'),
  });
});

test("prose is not taken for an edge list", async () => {
  expect((await refusal("Dear reader,\nthis is a letter.\n")).message).toMatch(/Check that this is the right file/);
});

test("Abaqus's five columns are named, with the export that can be read", async () => {
  expect((await refusal("1,1, 1,1,  2.5e+03\n1,2, 1,1, -5.0e+02\n")).message).toMatch(
    /Abaqus.*five-column.*COORDINATE/,
  );
});
