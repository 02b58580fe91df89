import assert from "node:assert/strict";
import { after, test } from "node:test";

import { startPerfetto } from "./perfetto.js";
import { MACHINES, ODD_NAME, lockstep, scratch } from "./tools.js";

const { load, select, stop } = await startPerfetto();
after(stop);

const ON_TRACKS = "from slice join thread_track on slice.track_id = thread_track.id join thread using (utid)";

async function loadRun(line, status) {
  const run = lockstep(`run ${line} --trace t.json`, status);
  await load(scratch("t.json"));
  return run;
}

for (const program of [...MACHINES.map((name) => `${name}.lks`), "depth-cores", "maxima-mesh"]) {
  test(`Perfetto finds the steps and the work of ${program}`, async () => {
    const run = await loadRun(`${program} --n 4`);
    assert.deepEqual(await select(["max(ts + dur) / 1000"], "from slice where category = 'line'"), [`${run.steps}`]);
    const areas = "from (select value * (lead(ts) over (order by ts) - ts) / 1000 as area from counter)";
    assert.deepEqual(await select(["cast(sum(area) as int)"], areas), [`${run.work}`]);
    const tracks = await select(
      ["count(distinct utid)"],
      `${ON_TRACKS} where category = 'line' and thread.name != 'control'`,
    );
    assert.deepEqual(tracks, [`${run.processors}`]);
  });
}

test("Perfetto nests the phases, and keeps their names", async () => {
  await loadRun("odd.lks numbers.txt");
  const phases = await select(
    ["name", "depth", "ts / 1000", "dur / 1000"],
    "from slice where category = 'phase' order by ts",
  );
  assert.deepEqual(phases, ["scan|1|2|26", `${ODD_NAME}|2|6|9`, `${ODD_NAME}|2|17|9`]);
  const adding = await select(
    ["thread.name", "sum(dur) / 1000"],
    `${ON_TRACKS} where slice.name like 'line 14:%' group by thread.name`,
  );
  assert.deepEqual(adding, ["processor 1|3", "processor 2|6", "processor 3|6"]);
});

test("Perfetto shows each core busy for its own steps", async () => {
  const run = await loadRun("cores.lks numbers.txt");
  const busy = await select(["sum(dur) / 1000"], `${ON_TRACKS} where thread.name like 'core%' group by thread.name`);
  // The barrier's one step is on the control's track.
  assert.deepEqual(
    busy,
    run.cores.map((core) => `${core.busy - 1}`),
  );
});

test("Perfetto shows a fault, and a part of a run", async () => {
  const { fault } = await loadRun("fault.lks numbers.txt", 1);
  assert.deepEqual(await select(["ts / 1000", "name"], "from slice where category = 'fault'"), [
    `${fault.step}|fault: ${fault.message}`,
  ]);
  await loadRun("pram.lks numbers.txt --trace-steps 9-20");
  assert.deepEqual(await select(["min(ts) / 1000", "max(ts + dur) / 1000"], "from slice where category != 'run'"), [
    "8|20",
  ]);
  await loadRun("pram.lks numbers.txt --trace-phases-only");
  assert.deepEqual(await select(["name", "dur / 1000"], "from slice order by ts"), [
    "run|28",
    "scan|26",
    "double|9",
    "double|9",
  ]);
});
