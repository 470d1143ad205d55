export const MAX_VALIDATORS_PER_COMMITTEE = 2048;
export const SYNC_COMMITTEE_SIZE = process.env.TOY_PRESET === "minimal" ? 32 : 512;
