// What the blocks that decode have in common.
import { InputError, type Field, type Kernels, type Shape } from '../../../src/api.js';
import type { Code } from '../../shared/bit-fields.js';
import { expectSound, type LdpcCode } from './code/code.js';
import { canRecoverAll, Decoder } from './decoder.js';

const untold = () =>
  new InputError('no encoder before it states the code; set `payloadBits`, and the parameters that the encoder had');

export function knowsCode(fields: ReadonlySet<Field>, { payloadBits }: { payloadBits?: number }): void {
  if (!payloadBits && !fields.has('code')) throw untold();
}

/** Refuses a part of a code's parameters, which would else be passed over for the frame's code. */
export function expectWholeCode({ payloadBits, ...others }: Readonly<Record<string, unknown>>): void {
  const given = Object.keys(others).find((name) => others[name]);
  if (!payloadBits && given) {
    throw new InputError(`the code travels in the frame, so leave out \`${given}\`; or set \`payloadBits\` too`);
  }
}

export function decodedShape({ bits }: Shape, stated?: LdpcCode): Shape {
  if (stated && bits && bits !== stated.codedBits) {
    throw new InputError(`the code that is stated here has ${stated.codedBits} coded bits, but a block has ${bits}`);
  }
  return { bits: stated?.payloadBits };
}

interface Tools {
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
}

/** Gives the decoder for the `stated` code or else the frame's, which is built anew only when that changes. */
export function decoderFor(kinds: readonly LdpcCode['kind'][], stated?: LdpcCode) {
  let last: { decoder: Decoder; isComplete: boolean } | undefined;
  return (travelling: Code | undefined, { kernels, warn }: Tools): Decoder => {
    const code = (stated ?? travelling) as LdpcCode | undefined;
    if (!code) throw untold();
    if (code !== last?.decoder.code && JSON.stringify(code) !== JSON.stringify(last?.decoder.code)) {
      if (!kinds.includes(code.kind)) {
        const known = ['ldpc', 'nr'].includes(code.kind) ? `\`${code.kind}-decoder\`` : "that code's decoder";
        throw new InputError(`it cannot decode a code of the kind \`${code.kind}\`; use ${known}`);
      }
      expectSound(code);
      last = { decoder: new Decoder(code), isComplete: canRecoverAll(code, kernels) };
    }
    if (!last!.isComplete) {
      warn(`too few bits are sent to decode even without noise; lower the rate${code.rv ? ', or use `rv: 0`' : ''}`);
    }
    return last!.decoder;
  };
}
