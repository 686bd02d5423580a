// ParaView's index of a series.

import { counted, type Note } from "../../../base/errors.ts";
import { decodeText } from "../../../text/encoding.ts";
import { formatShort } from "../../../text/format-real.ts";
import type { Dataset } from "../../dataset.ts";
import type { ReadContext } from "../../format.ts";
import { readChosen, withoutSuperseded } from "../../parts/gather.ts";
import { groupedByTime, type Moment, seriesOfMoments } from "../../parts/moments.ts";
import { childrenNamed, type XmlDocument, type XmlElement } from "../../xml/document.ts";
import { mayBePieces, openVtk } from "./contents.ts";

interface Listed {
  readonly value: number;
  readonly file: string;
}

/** Our own index keeps its order, since the parameter of a branch may turn back. It is known by its very form. */
function isOwnIndex({ bytes, root }: XmlDocument, listed: readonly Listed[]): boolean {
  const numbers = listed.map(({ file }) => Number(/-(\d+)\.vtu$/.exec(file)?.[1]));
  const text = decodeText(bytes.subarray(root.start, root.start + 4096));
  const hasOurForm =
    /^\r?\n<Collection( parameter="[^"]*")?>\r?\n<DataSet timestep="[^"]*" part="0" file="[^"]*"\/>/.test(text);
  return hasOurForm && numbers.every((number, i) => number > (numbers[i - 1] ?? -1));
}

const knownGroups = new WeakMap<XmlElement, Listed[][]>();

/** The files that have one time are the parts of one step. */
function groupsIn(document: XmlDocument, collection: XmlElement): Listed[][] {
  const listed = childrenNamed(collection, "DataSet").map((element) => ({
    value: document.numbers(element, "timestep", 1, [0])[0],
    file: element.attributes.file ?? document.fail("a DataSet has no file", element.start),
  }));
  return isOwnIndex(document, listed) ? listed.map((each) => [each]) : groupedByTime(listed);
}

export function readCollection(document: XmlDocument, collection: XmlElement, context: ReadContext): Dataset {
  const note: Note = (message) => context.note?.(`${document.file}: ${message}`);
  const all = knownGroups.get(collection) ?? groupsIn(document, collection);
  knownGroups.set(collection, all);
  const groups = [...all];
  if (document.isUnclosed) {
    if (groups.length > 1 && groups[groups.length - 1].length < groups[groups.length - 2].length) groups.pop();
    note(`the index is not closed, as while its solver runs; using its ${counted(groups.length, "complete step")}`);
  }
  return seriesOfListed(groups, document.file, context, /^\S+$/.exec(collection.attributes.parameter ?? "")?.[0]);
}

/** Each group of files is a step. */
export function seriesOfListed(
  groups: readonly (readonly Listed[])[],
  index: string,
  context: ReadContext,
  key?: string,
): Dataset {
  context.refer?.(groups.flat().map(({ file }) => file));
  const [first = []] = groups;
  const arePieces =
    first.length === 1
      ? /\.pvt.$/i.test(first[0].file) && groups.every(({ length }) => length === 1)
      : mayBePieces(first.map(({ file }) => file)) && groups.every(({ length }) => length === first.length);
  const moments = groups.map((group): Moment => {
    // A file that is listed again takes the later place.
    const files = [...new Set(group.map(({ file }) => file).reverse())].reverse();
    return {
      value: group[0].value,
      name: files.length === 1 ? `${index}: ${files[0]}` : `${index}, at ${formatShort(group[0].value)}`,
      open: () =>
        readChosen(files, arePieces, context, (chosen, inner) =>
          withoutSuperseded(
            chosen.map((file) => ({ ...openVtk(file, inner), file })),
            (message) => context.note?.(`${index}: ${message}`),
          ),
        ),
    };
  });
  return { ...seriesOfMoments(moments, index, context, key), listsPieces: arePieces };
}
