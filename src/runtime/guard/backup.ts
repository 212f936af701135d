import { copyOfNumbers, firstChange, isNumbers, isObject, type Numbers } from '../../contract/values.js';

/** How many arrays and objects of one field are covered, which also ends the walk of one that holds itself. */
const mostParts = 512;
/** A field of more bytes that is the same object frame after frame is a table, and is covered only at first. */
const tableBytes = 2 ** 20;
const objectBytes = 2 ** 12;

type Holder = Record<string, unknown>;

/** What one field held before a block ran. Its memory serves frame after frame. */
export class Backup {
  value: unknown;
  private readonly arrays: Numbers[] = [];
  private readonly copies: Numbers[] = [];
  private readonly holders: Holder[] = [];
  private readonly contents: Holder[] = [];
  private arrayCount = 0;
  private holderCount = 0;
  private bytes = 0;
  private repeats = 0;

  take(value: unknown): void {
    this.repeats = value === this.value ? this.repeats + 1 : 0;
    this.value = value;
    this.arrayCount = this.holderCount = 0;
    if (this.repeats > 2 && this.bytes > tableBytes) return;
    this.bytes = 0;
    this.add(value);
  }

  get intact(): boolean {
    for (let i = 0; i < this.arrayCount; i++) if (firstChange(this.arrays[i], this.copies[i]) >= 0) return false;
    for (let i = 0; i < this.holderCount; i++) if (!holdsStill(this.holders[i], this.contents[i])) return false;
    return true;
  }

  /** An instance of a class cannot be copied, so a copy of the field still shares it with the frame. */
  get holdsInstance(): boolean {
    const isInstance = (holder: Holder) => !Array.isArray(holder) && Object.getPrototypeOf(holder) !== Object.prototype;
    return this.holders.slice(0, this.holderCount).some(isInstance);
  }

  restore(): void {
    this.repeats = 0;
    for (let i = 0; i < this.arrayCount; i++) this.arrays[i].set(this.copies[i]);
    for (let i = 0; i < this.holderCount; i++) {
      const [holder, content] = [this.holders[i], this.contents[i]];
      if (holdsStill(holder, content)) continue;
      if (Array.isArray(holder)) holder.length = content.length as number;
      Object.assign(holder, content);
    }
  }

  private add(value: unknown): void {
    if (!isObject(value) || this.arrayCount + this.holderCount >= mostParts) return;
    if (isNumbers(value)) return this.addArray(value);
    this.bytes += objectBytes;
    this.holders[this.holderCount] = value;
    if (Array.isArray(value)) {
      this.bytes += 8 * value.length;
      this.contents[this.holderCount++] = value.slice() as unknown as Holder;
      if (typeof value[0] === 'object') for (const item of value) this.add(item);
    } else {
      this.contents[this.holderCount++] = { ...value };
      for (const key in value) this.add(value[key]);
    }
  }

  private addArray(array: Numbers): void {
    const place = this.arrayCount++;
    const spare = this.copies[place];
    this.arrays[place] = array;
    this.bytes += array.byteLength;
    if (spare?.length === array.length && spare.constructor === array.constructor) spare.set(array);
    else this.copies[place] = copyOfNumbers(array);
  }
}

function holdsStill(holder: Holder, content: Holder): boolean {
  if (Array.isArray(content)) {
    for (let i = 0; i < content.length; i++) if (!Object.is(holder[i], content[i])) return false;
    return holder.length === content.length;
  }
  for (const key in content) if (!Object.is(holder[key], content[key])) return false;
  return true;
}
