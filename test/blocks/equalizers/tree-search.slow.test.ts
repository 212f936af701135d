import { readFileSync } from 'node:fs';
import { take } from 'rxjs';
import { awgn, ml, rayleigh, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { lacksPublicData, publicData } from '../../support/machine.js';

test.skipIf(lacksPublicData())("ml's exact LLRs give IT++'s error rates", async () => {
  const rows = readFileSync(publicData('curves/itpp.csv'), 'utf8').matchAll(/^app-(\d)x\d-qam(\d+),(.*)$/gm);
  expect.assertions(9);
  for (const [, size, order, figures] of rows) {
    const [users, [snrDb, wrongVectors, vectors, , , , ber]] = [Number(size), figures.split(',').map(Number)];
    const [carriers, frames] = [1000, Math.ceil(vectors / 1000)];
    // IT++'s H has entries of power 1, and ours 1/B.
    const input = symbols({ users, carriers, modulation: order === '4' ? 'qpsk' : '16qam' }).pipe(
      take(frames),
      rayleigh({ antennas: users }),
      awgn({ snrDb: snrDb + 10 * Math.log10(users) }),
    );
    let [wrong, sent] = [0, 0];
    for (const { llr, symbols: truth } of await runBlock(ml, { method: 'exact', maxLlr: 1 }, { input, frames })) {
      const { bits } = truth.constellation;
      llr.forEach(
        (value, i) =>
          (wrong += Number(value > 0) ^ ((truth.indices[Math.floor(i / bits)] >> (bits - 1 - (i % bits))) & 1)),
      );
      sent += llr.length;
    }
    // Three and a half standard deviations of two such counts, whose errors come in small bursts.
    expect(Math.abs(wrong / sent / ber - 1)).toBeLessThan(3.5 * Math.sqrt(2.5 / wrongVectors));
  }
});
