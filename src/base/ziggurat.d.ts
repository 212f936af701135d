declare module '@stdlib/random-base-improved-ziggurat/lib/improved_ziggurat.js' {
  export default function ziggurat(uniform: () => number, uint32: () => number): () => number;
}
