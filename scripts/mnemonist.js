// The build bundles this in the place of mnemonist, whose index would load every structure at each start.
// List here each structure that the source imports.
export { default as Queue } from "../node_modules/mnemonist/queue.js";
