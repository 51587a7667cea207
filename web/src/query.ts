import { fromJson, toJson } from "./boundary.js";
import type * as Engine from "./wasm/engine.js";
import type { Answers, Query } from "./wasm/types.js";

/** What a query gives. Where the engine has nothing, that is `undefined`. */
export type Answer<Asked extends Query> = null extends Answers[Asked["view"]]
  ? NonNullable<Answers[Asked["view"]]> | undefined
  : Answers[Asked["view"]];

export const ask = <Asked extends Query>(
  engine: Engine.Editor | Engine.Sequencer | Engine.Past,
  query: Asked,
): Answer<Asked> => fromJson(engine.answer(toJson(query)));
