import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { GuardedProcess } from "./guarded-process.js";

/** Starts an instance of examples/invoice, which must be registered. One task waits at a time. */
export async function startInvoice(monitor) {
  const instance = `invoice-${randomUUID()}`;
  const source = await readFile(new URL("../invoice/invoice.bpmn", import.meta.url), "utf8");
  const run = new GuardedProcess(monitor, instance);
  await run.start(source, "invoice");

  /** The user claims the task that waits, and completes it. */
  async function perform(user, output) {
    const [{ task }] = run.tasks;
    await run.claim(task, user);
    await run.complete(task, user, output);
  }
  return { instance, run, perform };
}
