// The texts of assets/style.css and assets/script.js, which the build embeds.
export const STYLE: string;
export const SCRIPT: string;
