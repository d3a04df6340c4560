// A set of vertices as one bit each. With a byte each, that of a large graph would leave the cache.

export function bytesForSet(vertices: number): number {
  return Math.ceil(vertices / 8);
}

export function hasVertex(set: Uint8Array, vertex: number): boolean {
  return (set[vertex >> 3] & (1 << (vertex & 7))) !== 0;
}

export function addVertex(set: Uint8Array, vertex: number): void {
  set[vertex >> 3] |= 1 << (vertex & 7);
}

export function removeVertex(set: Uint8Array, vertex: number): void {
  set[vertex >> 3] &= ~(1 << (vertex & 7));
}
