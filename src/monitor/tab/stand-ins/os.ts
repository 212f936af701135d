export const endianness = (): string => 'LE';
