/**
 * A name as one word of plain ASCII. VCD readers split at spaces and dots, take brackets for a bit select and `$` for a
 * keyword, and GTKWave stops reading at any other byte.
 */
export const plainName = (name: string): string =>
  name
    .normalize("NFKD")
    .replaceAll(/\p{M}/gu, "")
    .replaceAll("ß", "ss")
    .replaceAll(/[^\p{ASCII}]/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`)
    .replaceAll(/\W/g, "_") || "_";

/** Plain names that differ from each other. A name that is plain already has the first claim on itself. */
export function distinctNames(names: readonly string[]): string[] {
  const reserved = new Set(names);
  const given = new Set<string>();
  return names.map((name) => {
    const plain = plainName(name);
    let choice = plain;
    for (let copy = 1; given.has(choice) || (choice !== name && reserved.has(choice)); copy++)
      choice = `${plain}_${copy}`;
    given.add(choice);
    return choice;
  });
}

/** Printable ASCII without `#` and `$`, which start other kinds of line. */
const codeLetters = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).filter(
  (letter) => letter !== "#" && letter !== "$",
);

/** The VCD identifier code with this number. */
export const codeFor = (index: number): string =>
  (index < codeLetters.length ? "" : codeFor(Math.floor(index / codeLetters.length) - 1)) +
  codeLetters[index % codeLetters.length];

/** Text for one line of a GTKWave file, in which braces end a name. */
export const oneLine = (text: string): string =>
  text
    .replaceAll(/\p{Cc}/gu, " ")
    .replaceAll("{", "(")
    .replaceAll("}", ")");

/** A name for a file, from any text. */
export const fileName = (text: string): string =>
  plainName(text).replaceAll(/_+/g, "-").slice(0, 100).replaceAll(/^-|-$/g, "") || "unnamed";
