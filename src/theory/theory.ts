export { bitErrorRate, symbolErrorRate } from './error-rates.js';
export { type Link, predict, type Prediction } from './predict.js';
export { achievableRate, maxAntennaRatio, snrLossDb } from './rates.js';
export { errorVariance, stateEvolution } from './state-evolution.js';
export type { LargeSystem, LinearEqualizer } from './system.js';
