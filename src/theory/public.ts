export * as theory from './theory.js';
