import { Header, type HeaderData, Pax } from "tar";

export type TarMember = [name: string, content: string | Uint8Array, header?: HeaderData];

const BLOCK = 512;

/** A tar with exactly these members, however odd. */
export function tarOf(members: TarMember[]): Buffer {
  const blocks = members.flatMap(([path, content, extra]) => {
    const bytes = Buffer.from(content);
    const header = new Header({ path, size: bytes.length, type: "File", mode: 0o644, mtime: new Date(0), ...extra });
    const needsLongName = header.encode();
    const padded = Buffer.concat([bytes], Math.ceil(bytes.length / BLOCK) * BLOCK);
    return [...(needsLongName ? [new Pax({ path }).encode()] : []), header.block as Buffer, padded];
  });
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}
