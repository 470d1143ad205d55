export * as phase0 from "./phase0.js";
export * as electra from "./electra.js";
export * as fulu from "./fulu.js";
export * as gloas from "./gloas.js";
