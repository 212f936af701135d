import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, combination, overlaps, plus, times, zeros } from '../shared/vectors.plain.js';

const { energy, factorize } = plain;

/**
 * The directions taken so far and their images under H. The short recurrence of conjugate gradients would forget them,
 * and loses its way when λ changes or float32 rounds; making all of them conjugate afresh takes no product with H.
 */
export class Subspace {
  private readonly members: { direction: Planes; image: Planes; directionDots: Planes; imageDots: Planes }[] = [];
  private inverseRoot = zeros(0);

  constructor(private readonly y: Planes) {}

  get size(): number {
    return this.members.length;
  }

  get last(): { direction: Planes; image: Planes } {
    return this.members[this.size - 1];
  }

  add(direction: Planes, image: Planes): void {
    const directionDots = overlaps([...this.all('direction'), direction], direction);
    this.members.push({ direction, image, directionDots, imageDots: overlaps([...this.all('image'), image], image) });
  }

  /** The x in the subspace that minimizes ‖y − Hx‖² + λ‖x‖², and how much the last two directions took off that. */
  minimize(ridge: number): { x: Planes; residual: Planes; gained: number } {
    // A direction that adds nothing but rounding is dropped.
    while (!(this.factorize(ridge) < 1e5) && this.size > 1) this.members.pop();
    const whitened = times(this.inverseRoot, overlaps(this.all('image'), this.y));
    const coefficients = adjointTimes(this.inverseRoot, whitened);
    return {
      x: combination(this.all('direction'), coefficients),
      residual: plus(this.y, combination(this.all('image'), coefficients), -1),
      gained: energy(whitened, Math.max(this.size - 2, 0)),
    };
  }

  /** wᴴ(HᴴH + λI)⁻¹w as far as the subspace shows it, for the λ last minimized with. */
  inverseForm(w: Planes): number {
    return energy(times(this.inverseRoot, overlaps(this.all('direction'), w)));
  }

  private all(key: 'direction' | 'image'): Planes[] {
    return this.members.map((member) => member[key]);
  }

  /** Returns the factor by which rounding errors grow. */
  private factorize(ridge: number): number {
    const { size } = this;
    const system = zeros(size * size);
    this.members.forEach(({ directionDots, imageDots }, column) => {
      const { re, im } = plus(imageDots, directionDots, ridge);
      for (let row = 0; row <= column; row++)
        [system.re[row * size + column], system.im[row * size + column]] = [re[row], im[row]];
    });
    const noRidge = new Float64Array(size);
    const inflation = new Float64Array(1);
    this.inverseRoot = zeros(size * size);
    factorize(this.inverseRoot, new Float64Array(size), new Float64Array(size), inflation, system, noRidge, 1, size);
    return inflation[0];
  }
}
