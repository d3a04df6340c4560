/** The most that one frame holds. The heap of zstd-codec is fixed, and overflows on more at high levels. */
export const FRAME_BYTES = 1 << 19;

export interface ZstdDecoder {
  /** Set if this is the zstd of the addon, whose threads can then call it by themselves. */
  readonly native?: boolean;
  /** Fills `target` from one frame. Returns false if the frame is damaged or holds another number of bytes. */
  decompress(frame: Uint8Array, target: Uint8Array): boolean;
}

export interface Zstd extends ZstdDecoder {
  /** One frame that declares the size of its content, which is at most `FRAME_BYTES`. */
  compress(content: Uint8Array, level: number): Uint8Array;
  /** Like `compress` for each job, on several threads. */
  compressAll?(jobs: ZstdJob[], threads: number): Uint8Array[];
}

export interface ZstdJob {
  content: Uint8Array;
  level: number;
}
