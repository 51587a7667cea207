import { count, signed } from "./boundary.js";
import { type Answer, ask } from "./query.js";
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
 * Reads the document of an editor, a sequencer or a past revision, as it is at the time of each call.
 *
 * Positions count steps. Unit `n` is what stands just before step `n`: a paragraph's start, a UTF-16 unit or an object.
 */
export class DocumentView {
  readonly #engine: Engine.Editor | Engine.Sequencer | Engine.Past;

  constructor(owner: Engine.Editor | Engine.Sequencer | Engine.Past) {
    this.#engine = owner;
  }

  /** Answers any query of docs/queries.md. The methods below are short forms of the common ones. */
  query<Asked extends View.Query>(query: Asked): Answer<Asked> {
    return ask(this.#engine, query);
  }

  /** The last valid position is one less. */
  get stepCount(): number {
    return this.query({ view: "stepCount" });
  }

  /** The text of all paragraphs, joined by line feeds. A line break is U+2028, and an object U+FFFC. */
  text(): string {
    return this.query({ view: "text" });
  }

  /** The content of `office:text`. */
  xml(): string {
    return this.query({ view: "xml" });
  }

  /** The body as a tree. */
  blocks(): View.Block[] {
    return this.query({ view: "blocks" });
  }

  /** The block that a handle names, while it is in sight. */
  block(handle: View.Handle): View.Block | undefined {
    return this.query({ view: "block", handle: count(handle) });
  }

  paragraphAt(position: View.Position): View.Paragraph {
    return this.query({ view: "paragraphAt", position });
  }

  /** The units `start..end` of the body. Events speak of the same pieces. */
  pieces(start = 0, end = this.stepCount): View.Piece[] {
    return this.query({ view: "pieces", start: count(start), end: count(end) });
  }

  /** The comments, bookmarks and floating drawings at the steps `start..end`. */
  anchors(start = 0, end = this.stepCount): View.Anchor[] {
    return this.query({ view: "anchors", start: count(start), end: count(end) });
  }

  /** The bullets and numbers, by paragraph. */
  labels(): Map<View.Handle, string> {
    return new Map(this.query({ view: "labels" }));
  }

  /** What a position and a length select, as every command understands it. */
  selected(position: View.Position, length: number): View.Selected {
    return this.query({ view: "selected", position, length: signed(length) });
  }

  /** The step of a position, which is checked. */
  step(position: View.Position): number {
    return this.query({ view: "step", position });
  }

  /** The component path of a position, such as `/2/5`. */
  path(position: View.Position): string {
    return this.query({ view: "path", position });
  }

  comments(): View.Comment[] {
    return this.query({ view: "comments" });
  }

  bookmarks(): View.Bookmark[] {
    return this.query({ view: "bookmarks" });
  }

  notes(): View.Note[] {
    return this.query({ view: "notes" });
  }

  /** The changes that the file records, and that are neither accepted nor rejected. */
  trackedChanges(): View.TrackedChange[] {
    return this.query({ view: "trackedChanges" });
  }

  /** The steps of every match. */
  find(search: View.Search): { start: number; end: number }[] {
    return this.query({ view: "find", search });
  }

  /** The named styles. */
  styles(): View.Style[] {
    return this.query({ view: "styles" });
  }

  styleXml(family: string, name: string): string | undefined {
    return this.query({ view: "styleXml", family, name });
  }

  /** A paragraph's indentation, with what its list or its heading level adds. */
  indentation(paragraph: View.Handle): View.Indentation | undefined {
    return this.query({ view: "indentation", handle: count(paragraph) });
  }

  /** A table's shape without its content, while it is in sight. */
  table(handle: View.Handle): TableLayout | undefined {
    return this.query({ view: "table", handle: count(handle) });
  }

  /** The properties of styles of any family, the outermost first, under some that are set directly. */
  properties(family: string, styles: string[], direct: ResolvedProperties = {}): ResolvedProperties {
    return this.query({ view: "properties", family, styles, direct });
  }

  /** How characters look. The properties of their paragraph lie beneath these. */
  textProperties({ styles, properties }: View.TextFormat): ResolvedProperties {
    return this.properties("text", styles, properties);
  }

  paragraphProperties({ style, properties }: View.ParagraphFormat): ResolvedProperties {
    return this.properties("paragraph", style === null ? [] : [style], properties);
  }
}
