// What a run says of each breach of the contract: the fault, what the run does about it, and the remedy.
export const breaches = {
  writesInput: (field: string) =>
    `it changes its input \`${field}\`, which other blocks hold too, so it was run on copies; give a new array`,
  writesGram:
    'it changes the result of `kernels.gram`, which blocks share, so it was given a copy; copy the matrix before you change it',
  keepsArray:
    'it keeps an array whose memory is reused after the frame, so that array was copied; copy it yourself, or declare `stateful: true` without `keepsFrames: false`',
  drawsUnseeded: 'it draws from `Math.random`, so two runs with one seed differ; draw from `random`',
  givesNotFinite: (field: string) => `it gives NaN or an infinite value in \`${field}\``,
  carriesState: 'it carries state from frame to frame, so its frames were run in order; declare `stateful: true`',
  sharesState:
    'it carries state outside `setup`, which all its uses and sweep points share, so its frames were run in order in one thread; keep that state in `setup`, and declare `stateful: true`',
};

const seenInAFrame = [
  breaches.writesInput('').split('`')[0],
  breaches.writesGram,
  breaches.keepsArray,
  breaches.drawsUnseeded,
];

/** Whether a warning, which may come through a chain, tells of a slip that a frame showed. */
export const isBreach = (warning: string): boolean => seenInAFrame.some((text) => warning.includes(text));
