const block = 512;

/** A POSIX tar archive of one file, which is what the firmware expects on the card. */
export function archiveOf(data: Uint8Array): Uint8Array {
  const archive = Buffer.alloc(block * (3 + Math.ceil(data.length / block)));
  const octal = (at: number, digits: number, value: number): number =>
    archive.write(`${value.toString(8).padStart(digits, "0")}\0`, at);
  archive.write("file", 0);
  octal(100, 7, 0o644);
  for (const owner of [108, 116]) octal(owner, 7, 0);
  octal(124, 11, data.length);
  octal(136, 11, 0);
  // The checksum counts its own place as spaces. The type "0" is a plain file.
  archive.write(`${" ".repeat(8)}0`, 148);
  archive.write("ustar\u000000", 257);
  const checksum = archive.subarray(0, block).reduce((sum, byte) => sum + byte, 0);
  octal(148, 6, checksum);
  archive.set(data, block);
  return archive;
}
