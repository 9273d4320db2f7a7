import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { DesignError, InputError } from "../../../sim/index.ts";
import { quote } from "../../software/images/image.ts";

const maxCharacters = 4 * 2 ** 20;
const maxDepth = 100;

interface Source {
  readonly file: string;
  readonly text: string;
}

/** An element that knows its place in the file. Tags and attributes go by their names in lower case, without a prefix. */
export class Tag {
  readonly name: string;
  readonly children: readonly Tag[];

  constructor(
    private readonly element: XmlElement,
    private readonly source: Source,
    depth = 0,
  ) {
    this.name = localName(element.name);
    if (depth > maxDepth) this.fail(`elements nest deeper than the limit of ${maxDepth}`);
    this.children = element.children.flatMap((one) =>
      one instanceof XmlElement ? [new Tag(one, source, depth + 1)] : [],
    );
  }

  get text(): string {
    return this.element.text.trim();
  }

  get #place(): string {
    return `${this.source.file}:${this.source.text.slice(0, this.element.start).split("\n").length}`;
  }

  fail(cause: string): never {
    throw new InputError(`${this.#place}: ${cause}.`);
  }

  /** Gives this place to a broken rule of the register maps or of the system description. */
  checking<T>(build: () => T): T {
    try {
      return build();
    } catch (error) {
      if (!(error instanceof DesignError)) throw error;
      throw new InputError(`${this.#place}: ${error.message.replace(/^[^\n]*?\.[cm]?[jt]s:\d+: /, "")}`, {
        cause: error,
      });
    }
  }

  all(name: string): Tag[] {
    return this.children.filter((child) => child.name === name);
  }

  first(name: string): Tag | undefined {
    return this.children.find((child) => child.name === name);
  }

  /** All with this name, at any depth. */
  within(name: string): Tag[] {
    return this.children.flatMap((child) => [...(child.name === name ? [child] : []), ...child.within(name)]);
  }

  /** An attribute, or the text of a child with its name. An empty one counts as left out. */
  get(name: string): string | undefined {
    const attribute = Object.entries(this.element.attributes).find(([key]) => key.toLowerCase() === name);
    return (attribute?.[1].trim() ?? this.first(name)?.text) || undefined;
  }

  need(name: string): string {
    return this.get(name) ?? this.fail(`<${this.name}> needs ${name}`);
  }

  isSet(name: string): boolean {
    const text = this.get(name) ?? "false";
    if (!/^(true|false|yes|no|0|1)$/i.test(text)) this.fail(`${name} must be true or false, but is ${quote(text)}`);
    return /^(true|yes|1)$/i.test(text);
  }

  /** A whole number of 32 bits, in decimal or after `0x`. */
  number(name: string, otherwise?: number): number {
    if (otherwise !== undefined && this.get(name) === undefined) return otherwise;
    const text = this.need(name);
    if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number(text) < 2 ** 32) return Number(text);
    return this.fail(`${name} must be a whole number of 32 bits, such as 12 or 0x0c, but is ${quote(text)}`);
  }
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1).toLowerCase();

/** The root of a document. No entity, schema or include is fetched. */
export function parseTags(given: string, file: string): Tag {
  if (given.length > maxCharacters)
    throw new InputError(`${file}: larger than the limit of ${maxCharacters / 2 ** 20} MiB for a devdesc file.`);
  // The text is decoded already, and editors let blank lines slip in before the declaration.
  const text = given.replace(/^\s*<\?xml\s[^>]*\?>/, (declaration) => declaration.replaceAll(/[^\n]/g, " "));
  let root: XmlElement | null;
  try {
    root = parseXml(text, { includeOffsets: true }).root;
  } catch (error) {
    if (error instanceof RangeError)
      throw new InputError(`${file}: elements nest deeper than the limit of ${maxDepth}.`);
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.split(/ \(line \d+|\n/)[0].slice(0, 200);
    throw new InputError(`${file}:${error.line}:${error.column}: not well-formed XML: ${cause}.`, { cause: error });
  }
  if (root === null) throw new InputError(`${file}: there is no XML element in it.`);
  return new Tag(root, { file, text });
}

/** A name for comparing: `SIC_IMASK` and `sicImask` are one. */
export const folded = (name = ""): string => name.replaceAll(/[^a-z\d]/gi, "").toLowerCase();
