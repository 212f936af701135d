import { runBlock } from 'rxsdr/testing';

export const oneRow = (values) => ({ shape: [1, values.length], values: Uint8Array.from(values) });

/** The frame that an encoder makes of one user's bits. */
export const encoded = async (encoder, params, payload) =>
  (await runBlock(encoder, params, { input: [{ bits: oneRow(payload) }] }))[0];

/** The frame as a flawless receiver would give it. */
export const received = ({ bits, code }, magnitude = 20) => ({
  code,
  llr: Float32Array.from(bits.values, (bit) => (bit ? magnitude : -magnitude)),
});
