/** The app's half of the shared cases. The server's is tests/domain/test_shared_cases.py. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { blankVehicle } from "../../app/static/pwa/src/device/blanks.ts";
import type { Rider, Vehicle } from "../../app/static/pwa/src/model.ts";
import { bandKey, learn, meanings, unwrapped } from "../../app/static/pwa/src/rules/bands.ts";
import {
  BUILDS,
  IMPLIED,
  misfits,
  TENDED_BY,
  takes,
  unknowns,
} from "../../app/static/pwa/src/rules/fit.ts";
import { asKey } from "../../app/static/pwa/src/rules/names.ts";
import { isTag } from "../../app/static/pwa/src/rules/tags.ts";
import { needsOf } from "../../app/static/pwa/src/rules/transfers.ts";
import cases from "./cases.json" with { type: "json" };

const answers = (rule: (text: string) => unknown, expected: object) =>
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((it) => [it, rule(it)])), expected);

test("check digits", () => answers(isTag, cases.tags));
test("band values", () => answers(bandKey, cases.bands));
test("standard bands", () => answers(meanings, cases.meanings));

for (const { band, mrn, pattern, finds, misses } of cases.patterns) {
  test(`one example teaches the form of ${band}`, () => {
    assert.deepEqual(learn(band, mrn), pattern);
    if (!pattern) return;
    for (const [other, number] of finds)
      assert.ok(unwrapped(other ?? "", pattern).includes(number ?? ""));
    for (const [other, number] of misses)
      assert.ok(!unwrapped(other ?? "", pattern).includes(number ?? ""));
  });
}

test("callsigns", () => answers(asKey, cases.keys));
test("usual builds", () => assert.deepEqual(BUILDS, cases.builds));
test("implied care", () => assert.deepEqual({ ...IMPLIED, ...TENDED_BY }, cases.implied));

for (const { vehicle: details, to, left, riders, last, unknown } of cases.fit) {
  test(`fit: ${JSON.stringify([details, riders])}`, () => {
    const blank = blankVehicle("M1");
    const aboard = riders.map(
      (rider, n) => ({ tag: `${n}`, linked: [] as string[], ...rider }) as Rider,
    );
    const vehicle = {
      ...blank,
      details: { ...blank.details, ...details },
      destination: to,
      departed_at: left,
      aboard,
    };
    assert.deepEqual(misfits(vehicle as Vehicle, aboard.at(-1) as Rider), last);
    if (unknown) assert.deepEqual(unknowns(vehicle as Vehicle, aboard.at(-1) as Rider), unknown);
  });
}

test("the desk reads a transfer's counts as the bay would read its patients", () => {
  const taken = (beds: Record<string, number>, by_tal: Record<string, number>) =>
    (["als", "bls", "bus"] as const).map((kind) => {
      const blank = blankVehicle("M1");
      const vehicle = { ...blank, details: { ...blank.details, kind } };
      return takes(vehicle, needsOf({ beds, by_tal }, []));
    });
  assert.deepEqual(taken({ icu: 2 }, { "1": 2 }), [1, 0, 0]);
  assert.deepEqual(taken({ medsurg: 2 }, { "1v": 2 }), [1, 0, 0]);
  assert.deepEqual(taken({ medsurg: 5, icu: 1 }, { "1": 1, "3": 5 }), [1, 2, 5]);
});
