import { EventEmitter } from "node:events";
import { Engine } from "bpmn-engine";

/** The monitor did not allow something. `reason` and `constraintIds` are those of its answer. */
export class Refusal extends Error {
  constructor({ message, reason, constraintIds = [] }) {
    super(message);
    this.reason = reason;
    this.constraintIds = constraintIds;
  }
}

/**
 * One instance of a BPMN process. The engine moves the tokens, but no user task is claimed or
 * completed without the monitor's allow. After a refusal or an error, the task still waits.
 */
export class GuardedProcess {
  #monitor;
  #instance;
  #waiting = new Map();
  /** Whether the engine has reached the end. */
  ended = false;

  constructor(monitor, instance) {
    this.#monitor = monitor;
    this.#instance = instance;
  }

  /** `source` is the BPMN model, and `schema` the name under which its rules are registered. */
  async start(source, schema) {
    await this.#monitor.call("StartInstance", { instance: this.#instance, schema });
    const listener = new EventEmitter();
    listener.on("wait", (activity) => {
      if (activity.type === "bpmn:UserTask") this.#waiting.set(activity.executionId, activity);
    });
    const engine = new Engine({ name: this.#instance, source });
    engine.once("end", () => (this.ended = true));
    await engine.execute({ listener });
  }

  /** The user tasks that wait. Each round of a loop has the same `step`, and a new `task`. */
  get tasks() {
    return [...this.#waiting].map(([task, activity]) => ({ task, step: activity.id }));
  }

  async claim(task, user) {
    await this.#require("Claim", { task, step: this.#activityOf(task).id, user, explain: true });
  }

  /** `output` is for the conditions of the model. */
  async complete(task, user, output = {}) {
    const activity = this.#activityOf(task);
    await this.#require("Complete", { task, user });
    // The monitor allows a repeated completion, so of two at once only the first goes on.
    if (!this.#waiting.delete(task)) return;
    Object.assign(activity.environment.output, output);
    activity.signal();
  }

  #activityOf(task) {
    if (!this.#waiting.has(task)) throw new Error(`task ${task} is not waiting`);
    return this.#waiting.get(task);
  }

  async #require(method, request) {
    const answer = await this.#monitor.call(method, { instance: this.#instance, ...request });
    if (answer.decision !== "DECISION_ALLOW") throw new Refusal(answer);
  }
}
