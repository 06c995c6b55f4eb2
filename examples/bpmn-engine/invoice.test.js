// These need a server at $FOUREYES_SERVER, with examples/invoice/invoice.yaml registered.
import assert from "node:assert/strict";
import { test } from "node:test";
import { startInvoice } from "./invoice.js";
import { Monitor } from "./monitor.js";

async function start(context) {
  const monitor = new Monitor();
  context.after(() => monitor.close());
  return { monitor, ...(await startInvoice(monitor)) };
}

const waitingSteps = (run) => run.tasks.map(({ step }) => step);

test("nobody approves their own invoice", async (context) => {
  const { run, perform } = await start(context);
  await perform("bob");
  await assert.rejects(perform("bob", { approved: true }), {
    reason: "REASON_VIOLATES_CONSTRAINT",
    constraintIds: ["no-self-approval"],
  });
  assert.deepEqual(waitingSteps(run), ["approve_invoice"]);
});

test("the only treasurer may not approve, as nobody could release the payment", async (context) => {
  const { run, perform } = await start(context);
  await perform("alice");
  await assert.rejects(perform("carol", { approved: true }), {
    reason: "REASON_CANNOT_COMPLETE",
    constraintIds: ["four-eyes-on-payment"],
    message: /release_payment/,
  });
  assert.deepEqual(waitingSteps(run), ["approve_invoice"]);
});

test("only the user who claimed a task completes it", async (context) => {
  const { run } = await start(context);
  const [{ task }] = run.tasks;
  await run.claim(task, "alice");
  await assert.rejects(run.complete(task, "bob"), { reason: "REASON_NOT_CLAIMANT" });
  assert.deepEqual(waitingSteps(run), ["enter_invoice"]);
});

test("a task still waits when the monitor cannot be asked", async (context) => {
  const { monitor, run } = await start(context);
  const [{ task }] = run.tasks;
  await run.claim(task, "alice");
  monitor.close();
  await assert.rejects(run.complete(task, "alice"));
  assert.deepEqual(waitingSteps(run), ["enter_invoice"]);
});

test("an invoice goes through rework and payment to its end", async (context) => {
  const { monitor, instance, run, perform } = await start(context);
  await perform("alice");
  await perform("bob", { approved: false });
  await assert.rejects(perform("bob"), { constraintIds: ["same-clerk"] });
  await perform("alice");
  await perform("dave", { approved: true });
  await perform("erin");
  assert.equal(run.ended, false);
  await perform("carol");
  assert.equal(run.ended, true);

  const { state, tasks } = await monitor.call("GetInstance", { instance });
  assert.equal(state, "INSTANCE_STATE_FINISHED");
  assert.deepEqual(
    tasks.map(({ step, user }) => `${step}=${user}`),
    [
      "enter_invoice=alice",
      "approve_invoice=bob",
      "correct_invoice=alice",
      "approve_invoice=dave",
      "prepare_payment=erin",
      "release_payment=carol",
    ],
  );
});
