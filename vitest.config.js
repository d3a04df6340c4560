import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** @param {"default" | "portable"} backend */
const project = (backend) => ({
  // package.json points this import at the build, and the tests run the source.
  resolve: { alias: { "#host": fileURLToPath(new URL("src/host/node/host.ts", import.meta.url)) } },
  test: {
    name: backend,
    include: ["test/**/*.test.ts"],
    // A `.once.test.ts` file does not depend on the back end, or picks one itself.
    exclude: backend === "portable" ? ["test/**/*.once.test.ts"] : [],
    env: { DAMN_BACKEND: backend === "portable" ? "portable" : "" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

// The default leaves a core free, which on two cores doubles the time.
const maxWorkers = Math.min(8, availableParallelism());

export default defineConfig({
  test: { maxWorkers, globalSetup: "test/require-addon.ts", projects: [project("default"), project("portable")] },
});
