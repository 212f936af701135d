export type { StreamContext } from '../iq/read-frames.js';
export { sampleFormats, type SampleFormat } from '../iq/sample-format.js';
export type { SampleWriter } from '../iq/sample-writer.js';
export { readTcp, writeTcp, type TcpEndpoint } from '../iq/tcp.js';
export { createRecording, recordingFiles, type RecordOptions } from './create.js';
export { openRecording } from './open.js';
export type { Recording, RecordingOptions } from './types.js';
