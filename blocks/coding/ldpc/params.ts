// The parameters that the encoders share with the decoders, which must be told the code of LLRs from elsewhere.
import { limits, modulations, param } from '../../../src/api.js';

const size = { min: 1, max: limits.frameSamples, usual: [128, 16896] } as const;

export const codedBits = { ...size, label: 'Coded bits', description: "Each user's bits after the encoder." };

export const payloadBits = param.integer({
  ...size,
  optional: true,
  description: "Each user's bits before the encoder. With it, the code is the one stated here, and not the frame's.",
});

export const codewordParams = {
  modulation: param.choice(modulations, {
    optional: true,
    description: 'The modulation that the bit interleaver arranges for. Without it there is no interleaver.',
  }),
  baseGraph: param.integer({ optional: true, min: 1, max: 2, description: "In place of the standard's choice." }),
  lifting: param.integer({ optional: true, min: 2, max: 384, description: "Z, in place of the standard's choice." }),
};

export const transportParams = {
  codedBits: param.integer({
    ...codedBits,
    optional: true,
    description: "G, each user's bits after the encoder. By default the payload over the rate, in whole symbols.",
  }),
  modulation: param.choice(modulations, { optional: true, description: 'By default `qpsk`.' }),
  rate: param.number({
    optional: true,
    min: 0.001,
    max: 1,
    label: 'Code rate',
    description: 'The target rate, which picks the base graph. By default the payload over `codedBits`.',
  }),
  layers: param.integer({
    default: 1,
    min: 1,
    max: 4,
    description: 'Codewords get their symbols in multiples of this.',
  }),
  rv: param.integer({ default: 0, min: 0, max: 3, description: 'The redundancy version.' }),
  mcs: param.integer({
    optional: true,
    min: 0,
    usual: [0, 27],
    label: 'MCS',
    description: 'The index of a modulation and a rate, in place of those two.',
  }),
  mcsTable: param.integer({
    default: 1,
    min: 1,
    max: 3,
    description: 'The table of TS 38.214 for `mcs`: 1 up to 64-QAM, 2 up to 256-QAM, 3 for low rates.',
  }),
};

export const effortParams = {
  iterations: param.integer({
    default: 20,
    min: 1,
    max: 10_000,
    usual: [1, 50],
    description: 'The most for one codeword.',
  }),
  algorithm: param.choice(['min-sum', 'sum-product'], {
    default: 'min-sum',
    description: 'Corrected, layered min-sum in 8 bits; or flooding sum-product in floats, as Sionna has it.',
  }),
  earlyStop: param.boolean({ default: true, description: 'Stops once all parity checks hold.' }),
};
