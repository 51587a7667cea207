import { count, fromJson, string, toJson } from "./boundary.js";
import type * as Engine from "./wasm/engine.js";
import type * as View from "./wasm/types.js";

/** Formatting properties by their ODF names, such as `fo:font-weight`. */
export type ResolvedProperties = Partial<Record<string, string>>;

export interface TableLayout {
  units: { start: number; end: number };
  /** By row and then by column. */
  cells: View.TableCell[][];
  properties: ResolvedProperties;
}

/**
 * Reads the document of an editor or a sequencer, as it is at the time of each call.
 *
 * Positions count steps. Unit `n` is what stands just before step `n`: a paragraph's start, a UTF-16 unit or an object.
 */
export class DocumentView {
  readonly #engine: Engine.Editor | Engine.Sequencer;

  constructor(owner: Engine.Editor | Engine.Sequencer) {
    this.#engine = owner;
  }

  /** The last valid position is one less. */
  get stepCount(): number {
    return fromJson(this.#engine.step_count());
  }

  /** The text of all paragraphs, joined by line feeds. A line break is U+2028, and an object U+FFFC. */
  text(): string {
    return fromJson(this.#engine.text());
  }

  /** The content of `office:text`. */
  xml(): string {
    return fromJson(this.#engine.xml());
  }

  /** The body as a tree. */
  blocks(): View.Block[] {
    return fromJson(this.#engine.blocks());
  }

  /** The block that a handle names, while it is in sight. */
  block(handle: View.Handle): View.Block | undefined {
    return fromJson(this.#engine.block(count(handle)));
  }

  paragraphAt(position: View.Position): View.Paragraph {
    return fromJson(this.#engine.paragraph_at(toJson(position)));
  }

  /** The units `start..end` of the body. Events speak of the same pieces. */
  pieces(start = 0, end = this.stepCount): View.Piece[] {
    return fromJson(this.#engine.pieces(count(start), count(end)));
  }

  /** The comments, bookmarks and floating drawings at the steps `start..end`. */
  anchors(start = 0, end = this.stepCount): View.Anchor[] {
    return fromJson(this.#engine.anchors(count(start), count(end)));
  }

  /** The bullets and numbers, by paragraph. */
  labels(): Map<View.Handle, string> {
    return new Map(fromJson<[View.Handle, string][]>(this.#engine.labels()));
  }

  /** The step of a position, which is checked. */
  step(position: View.Position): number {
    return fromJson(this.#engine.step(toJson(position)));
  }

  /** The component path of a position, such as `/2/5`. */
  path(position: View.Position): string {
    return fromJson(this.#engine.path(toJson(position)));
  }

  comments(): View.Comment[] {
    return fromJson(this.#engine.comments());
  }

  bookmarks(): View.Bookmark[] {
    return fromJson(this.#engine.bookmarks());
  }

  notes(): View.Note[] {
    return fromJson(this.#engine.notes());
  }

  /** The changes that the file records, and that are neither accepted nor rejected. */
  trackedChanges(): View.TrackedChange[] {
    return fromJson(this.#engine.tracked_changes());
  }

  /** The steps of every match. */
  find(search: View.Search): { start: number; end: number }[] {
    return fromJson(this.#engine.find(toJson(search)));
  }

  /** The named styles. */
  styles(): View.Style[] {
    return fromJson(this.#engine.styles());
  }

  styleXml(family: string, name: string): string | undefined {
    return fromJson(this.#engine.style_xml(string(family), string(name)));
  }

  /** A paragraph's indentation, with what its list or its heading level adds. */
  indentation(paragraph: View.Handle): View.Indentation | undefined {
    return fromJson(this.#engine.indentation(count(paragraph)));
  }

  /** A table's shape without its content, while it is in sight. */
  table(handle: View.Handle): TableLayout | undefined {
    const table = fromJson<[TableLayout["units"], View.TableCell[][], ResolvedProperties] | undefined>(
      this.#engine.table(count(handle)),
    );
    return table && { units: table[0], cells: table[1], properties: table[2] };
  }

  /** The properties of styles of any family, the outermost first, under some that are set directly. */
  properties(family: string, styles: string[], direct: ResolvedProperties = {}): ResolvedProperties {
    return fromJson(this.#engine.properties(string(family), toJson(styles), toJson(direct)));
  }

  /** How characters look. The properties of their paragraph lie beneath these. */
  textProperties({ styles, properties }: View.TextFormat): ResolvedProperties {
    return this.properties("text", styles, properties);
  }

  paragraphProperties({ style, properties }: View.ParagraphFormat): ResolvedProperties {
    return this.properties("paragraph", style === null ? [] : [style], properties);
  }
}
