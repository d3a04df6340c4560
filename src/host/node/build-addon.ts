// The program that builds the addon for this platform.
import { addonPath } from "./addon-path.js";
import { compileAddon } from "./compile-addon.js";

try {
  await compileAddon(addonPath());
} catch (error) {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  const noCompiler = code === "ENOENT" && syscall?.startsWith("spawn");
  console.error(
    `The addon was not built: ${noCompiler ? "no C++ compiler was found. Install one, or set CXX." : message}`,
  );
  process.exitCode = 1;
}
