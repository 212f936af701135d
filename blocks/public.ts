// What plugins may call besides the blocks: algorithms that a receiver needs inside a block of its own.
import { encode } from './coding/convolutional/code.js';
import { decode } from './coding/convolutional/decode.js';

/** The code of `conv-encoder` and `viterbi`, on arrays. */
export const convolutionalCode = Object.freeze({ encode, decode });
