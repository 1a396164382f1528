const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const shown = (value) => JSON.stringify(value)?.slice(0, 300) ?? 'nothing';

/** Lists whose places mean something. Any other list may gain members. */
const EXACT_LISTS = ['data', 'stack', 'hex', 'formatted'];

/** What tells one member of a list from the others, so that a difference can be shown within it. */
const nameOf = (member) => (isObject(member) ? (member.name ?? member.code ?? member.line ?? member.file) : undefined);

function listBreaks(released, now, place) {
  let from = 0;
  return released.flatMap((member) => {
    const found = now.findIndex((other, index) => index >= from && breaks(member, other, place).length === 0);
    if (found >= 0) {
      from = found + 1;
      return [];
    }
    const name = nameOf(member);
    const namesake = name === undefined ? undefined : now.slice(from).find((other) => nameOf(other) === name);
    return namesake ? breaks(member, namesake, `${place}[${name}]`) : [`${place} has lost ${shown(member)}`];
  });
}

/** Where `now` no longer holds what was released, a line for each. New keys and new members of lists are no break. */
export function breaks(released, now, place = '') {
  if (isObject(released) && isObject(now))
    return Object.keys(released).flatMap((key) => breaks(released[key], now[key], place ? `${place}.${key}` : key));
  if (!Array.isArray(released) || !Array.isArray(now))
    return released === now ? [] : [`${place} was ${shown(released)}, and is ${shown(now)}`];
  if (!EXACT_LISTS.includes(place.split('.').at(-1))) return listBreaks(released, now, place);
  if (released.length !== now.length) return [`${place} had ${released.length} members, and has ${now.length}`];
  return released.flatMap((member, index) => breaks(member, now[index], `${place}[${index}]`));
}
