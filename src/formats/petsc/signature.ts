/** The width of the integers of a file that starts with the class id of a vector or a matrix, else undefined. */
export function petscIndexBytes(head: string): 4 | 8 | undefined {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the signature is binary
  const [id] = /^(?:\0{4})?\0\x12\x7b[\x4e\x50]/.exec(head) ?? [];
  return id?.length as 4 | 8 | undefined;
}
