// With fewer steps than users: preconditioned descent on ‖y − Hx‖² + λ‖x‖², with y's columns as one long vector.
// Every few steps λ is estimated afresh, and x becomes the best mix of all the directions so far.
import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, dot, plus, scaled, times, weighted, zeros } from '../shared/vectors.plain.js';
import type { Carrier, Solution } from './carrier.plain.js';
import { biasesAt, fitSpread, freedomAt, settle } from './spectrum.plain.js';
import { Subspace } from './subspace.plain.js';

const { energy } = plain;

interface Point {
  readonly x: Planes;
  /** y − Hx. */
  readonly residual: Planes;
}

/** One step, whose direction joins the subspace; nothing where no direction leads down. */
function descend(
  { H, gains, length }: Carrier,
  { x, residual }: Point,
  ridge: number,
  subspace: Subspace,
): Point | undefined {
  const gradient = plus(adjointTimes(H, residual, length), x, -ridge);
  const heading = weighted(gradient, (i) => 1 / (gains[Math.floor(i / length)] + ridge));
  if (!(energy(heading) > 1e-30)) return undefined;
  const direction = scaled(heading, energy(heading) ** -0.5);
  const image = times(H, direction, length);
  subspace.add(direction, image);
  const distance = dot(direction, gradient)[0] / (energy(image) + ridge);
  return { x: plus(x, direction, distance), residual: plus(residual, image, -distance) };
}

/** N0/Ex, where x is taken to have fitted no more than the share `mostFitted` of the noise. */
function ridgeFor(carrier: Carrier, { x, residual }: Point, theta: number, mostFitted: number): number {
  const { antennas } = carrier;
  const freedom = Math.min(freedomAt(carrier, theta), 0.99 * antennas);
  const noise = energy(residual) / (antennas - Math.min(freedom, mostFitted * antennas));
  const ratio = (noise * freedom) / energy(x);
  // With more users than antennas, a λ far below the interference gains nothing and lets rounding into H's null space.
  return ratio < 1e3 ? Math.max(ratio, 1e-3 * theta + 1e-12) : 1e3;
}

/**
 * Whether a few modes hold much of H's energy, as with a strong common path. They swamp each gradient, and the model of
 * the bias does not hold. The first directions show it, with a gain that independent entries never give.
 */
function isDominated({ gains, users, length }: Carrier, direction: Planes, image: Planes): boolean {
  const spent = energy(weighted(direction, (i) => Math.sqrt(gains[Math.floor(i / length)])));
  return energy(image) > Math.max(4.5, 0.1 * users) * spent;
}

/** Gives nothing for a dominated channel if it `mayDecline`. */
export function solvePartial(carrier: Carrier, steps: number, mayDecline: boolean): Solution | undefined {
  const { y, gains, antennas, users, length } = carrier;
  const load = users / antennas;
  const subspace = new Subspace(y);
  let point: Point = { x: zeros(users * length), residual: y };
  let [ridge, theta, spread, progress] = [0.03 * load, load, 1, 0];
  let dominated = false;
  for (let step = 1, going = true; going; step++) {
    const next = descend(carrier, point, ridge, subspace);
    if (subspace.size === 0) return { x: point.x, biases: gains.map(() => 0), uncertainties: gains };
    dominated ||= step <= 3 && isDominated(carrier, subspace.last.direction, subspace.last.image);
    if (dominated && mayDecline) return undefined;
    point = next ?? point;
    going = next !== undefined && step < steps;
    if (going && step % 3 !== 2) continue;
    theta = settle(carrier, theta, ridge, spread, 3);
    const before = ridge;
    // The residual still holds signal, and too large a λ would stop the descent there, so λ is held low for now.
    ridge = ridgeFor(carrier, point, theta, going ? 0.4 : 1);
    const best = (point = subspace.minimize(ridge));
    progress = best.gained / (energy(best.residual) + ridge * energy(best.x) + 1e-9);
    const settled = progress < 1e-3 * Math.min(load, 1) && ridge > 0.7 * before;
    going &&= subspace.size === step && !settled;
  }
  for (let round = 0; round < 2; round++) {
    theta = settle(carrier, theta, ridge, spread, 4);
    const w = weighted(point.x, (i) => gains[Math.floor(i / length)] + ridge);
    const weights = gains.map((_, user) => energy(w, user * length, (user + 1) * length));
    spread = fitSpread(carrier, theta, ridge, weights, subspace.inverseForm(w));
    theta = settle(carrier, theta, ridge, spread, 4);
    const before = ridge;
    ridge = ridgeFor(carrier, point, theta, 1);
    if (Math.abs(ridge - before) < 0.1 * before) break;
    point = subspace.minimize(ridge);
  }
  theta = settle(carrier, theta, ridge, spread, 8);
  const power = energy(point.x) / (freedomAt(carrier, theta) * length);
  return {
    x: point.x,
    progress: dominated ? 1 : subspace.size === steps ? progress : 0,
    biases: biasesAt(carrier, theta),
    uncertainties: gains.map((gain) => (power * theta) / (gain + theta)),
  };
}
