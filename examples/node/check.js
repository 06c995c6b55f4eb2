// Asks the server whether a user may perform a step, given who did the steps before it.
//
//   node check.js purchase-order approve_order carol create_order=alice
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const { FOUREYES_SERVER = "127.0.0.1:7744", FOUREYES_TOKEN } = process.env;
const [schema, step, user, ...done] = process.argv.slice(2);
const history = done.map((entry) => entry.split("=")).map(([step, user]) => ({ step, user }));

const definition = protoLoader.loadSync("foureyes/v1/monitor_service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  enums: String,
});
const { MonitorService } = grpc.loadPackageDefinition(definition).foureyes.v1;
const monitor = new MonitorService(FOUREYES_SERVER, grpc.credentials.createInsecure());

const metadata = new grpc.Metadata();
if (FOUREYES_TOKEN) metadata.set("authorization", `Bearer ${FOUREYES_TOKEN}`);
const deadline = Date.now() + 30_000;

monitor.Check({ schema, history, step, user }, metadata, { deadline }, (error, response) => {
  // Test for the allow, never for the deny: there are also DECISION_UNKNOWN and errors.
  const allowed = response?.decision === "DECISION_ALLOW";
  console.log(allowed ? "allow" : `refused: ${error?.details ?? response.message}`);
  process.exitCode = allowed ? 0 : 1;
  monitor.close();
});
