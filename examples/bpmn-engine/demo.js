// Takes one invoice to its payment, and prints what the monitor says on the way.
import { Refusal } from "./guarded-process.js";
import { startInvoice } from "./invoice.js";
import { Monitor } from "./monitor.js";

const attempts = [
  ["bob"],
  ["bob", { approved: true }],
  ["carol", { approved: true }],
  ["dave", { approved: false }],
  ["bob"],
  ["dave", { approved: true }],
  ["erin"],
  ["carol"],
];

const monitor = new Monitor();
const { instance, run, perform } = await startInvoice(monitor);
for (const [user, output] of attempts) {
  const [{ step }] = run.tasks;
  try {
    await perform(user, output);
    console.log(`${step} by ${user}: done`);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    console.log(`${step} by ${user}: refused: ${error.message}`);
  }
}
console.log((await monitor.call("GetInstance", { instance })).state);
monitor.close();
