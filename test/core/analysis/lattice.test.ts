import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget, FINE, Precision } from '../../../core/analysis/budget';
import { afterChanges, clearingBits, settingBits } from '../../../core/analysis/domain/bit-changes';
import { ANY, ByteSets, NONE } from '../../../core/analysis/domain/byte-sets';
import { cellOf, joinCells, meantValues, UNSURE, valuesOf } from '../../../core/analysis/domain/cell';
import * as operations from '../../../core/analysis/domain/operations';
import { Thresholds, Widening } from '../../../core/analysis/domain/widening';
import { stronglyConnected } from '../../../core/analysis/graph/components';

const byte = fc.nat(255);
const bytes = fc.oneof(
  fc.array(byte, { maxLength: 12 }),
  fc.tuple(byte, byte).map(([first, count]) => Array.from({ length: count }, (_, step) => (first + step) & 0xff)),
);
const sorted = (values) => [...new Set(values)].sort((left, right) => left - right);

/** Checks a law on three sets, which it gets also as plain lists. */
const holds = (law) =>
  fc.assert(
    fc.property(bytes, bytes, bytes, (...lists) => {
      const sets = new ByteSets(new Budget(FINE));
      law(
        sets,
        lists.map((list) => sets.of(list)),
        lists,
      );
    }),
  );

describe('sets of bytes are a lattice', () => {
  it('whose join and meet are the union and the intersection', () =>
    holds((sets, [a, b], [first, second]) => {
      expect(sets.members(sets.union(a, b))).toEqual(sorted([...first, ...second]));
      expect(sets.members(sets.intersect(a, b))).toEqual(sorted(first.filter((value) => second.includes(value))));
    }));

  it.each([
    ['union', 'intersect', NONE],
    ['intersect', 'union', ANY],
  ])('in which %s commutes, associates, absorbs and has a unit', (name, dualName, unit) =>
    holds((sets, [a, b, c]) => {
      const [own, dual] = [name, dualName].map((method) => sets[method].bind(sets));
      expect([own(a, b), own(own(a, b), c), own(a, a), own(a, dual(a, b)), own(a, unit)]).toEqual([
        own(b, a),
        own(a, own(b, c)),
        a,
        a,
        a,
      ]);
    }),
  );

  it('ordered by inclusion', () =>
    holds((sets, [a, b], [first, second]) => {
      expect(sets.isSubset(a, b)).toBe(first.every((value) => second.includes(value)));
      expect(sets.isSubset(a, sets.union(a, b))).toBe(true);
    }));
});

it.each(Object.entries(operations).filter(([, operation]) => typeof operation === 'object'))(
  'the transfer function of %s misses no result',
  (_, operation) =>
    holds((sets, [a, b], [first, second]) => {
      const result = sets.apply(operation, a, b);
      expect(first.every((left) => second.every((right) => sets.has(result, operation.of(left, right))))).toBe(true);
    }),
);

it('the join of two cells commutes, and holds all that either does', () =>
  fc.assert(
    fc.property(bytes, bytes, fc.nat(700), fc.nat(700), fc.boolean(), (first, second, from, otherFrom, isUnsure) => {
      const sets = new ByteSets(new Budget(FINE));
      const [one, other] = [cellOf(sets.of(first), from) | (isUnsure ? UNSURE : 0), cellOf(sets.of(second), otherFrom)];
      const joined = joinCells(sets, 0x84, one, other);
      expect(joined).toBe(joinCells(sets, 0x84, other, one));
      expect([one, other].every((cell) => sets.isSubset(valuesOf(cell), valuesOf(joined)))).toBe(true);
      expect(valuesOf(joinCells(sets, 0x84, joined, one))).toBe(valuesOf(joined));
    }),
  ));

it.each([Precision.Exact, Precision.Arguments, Precision.Merged, Precision.Structure])(
  'widening at precision %i loses no value, and ends every chain within ten steps',
  (precision) =>
    fc.assert(
      fc.property(fc.array(byte, { minLength: 60, maxLength: 60 }), fc.array(byte), (values, limits) => {
        const [sets, thresholds] = [new ByteSets(new Budget(FINE)), new Thresholds()];
        for (const limit of limits) thresholds.note(0x84, limit);
        const widening = new Widening(sets, thresholds);
        let [cell, steps] = [cellOf(values[0]), 0];
        for (const value of values) {
          const grown = joinCells(sets, 0x84, cell, cellOf(value));
          const widened = widening.widen(0x84, cell, grown, precision);
          expect(sets.isSubset(meantValues(grown), meantValues(widened))).toBe(true);
          if (widened !== cell) steps++;
          cell = widened;
        }
        expect(steps).toBeLessThanOrEqual(10);
      }),
    ),
);

it('bit changes cover any choice of the bits that may be set and cleared', () =>
  fc.assert(
    fc.property(byte, byte, byte, byte, byte, (value, maySet, mayClear, set, cleared) => {
      const sets = new ByteSets(new Budget(FINE));
      const after = afterChanges(sets, value, settingBits(maySet) | clearingBits(mayClear));
      expect(sets.has(after, (value | (set & maySet)) & ~(cleared & mayClear))).toBe(true);
      expect(sets.members(after).every((other) => ((other ^ value) & ~(maySet | mayClear)) === 0)).toBe(true);
    }),
  ));

it('strongly connected components hold the nodes that reach each other, in topological order', () =>
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(11), { maxLength: 3 }), { minLength: 12, maxLength: 12 }), (edges) => {
      const reach = edges.map((_, node) => {
        const found = new Set([node]);
        for (const from of found) for (const to of edges[from]) found.add(to);
        return found;
      });
      const groups = stronglyConnected([0], (node) => edges[node]);
      const placeOf = (node) => groups.findIndex((group) => group.includes(node));
      expect(groups.flat().sort()).toEqual([...reach[0]].sort());
      for (const from of reach[0])
        for (const to of reach[from]) expect(Math.sign(placeOf(to) - placeOf(from))).toBe(reach[to].has(from) ? 0 : 1);
    }),
  ));
