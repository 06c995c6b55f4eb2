import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definition = protoLoader.loadSync("foureyes/v1/instance_service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  enums: String,
  defaults: true,
});
const { InstanceService } = grpc.loadPackageDefinition(definition).foureyes.v1;

/** The InstanceService of a foureyes server, with promises. */
export class Monitor {
  #client;
  #metadata = new grpc.Metadata();

  constructor(address = process.env.FOUREYES_SERVER ?? "127.0.0.1:7744") {
    this.#client = new InstanceService(address, grpc.credentials.createInsecure());
    const token = process.env.FOUREYES_TOKEN;
    if (token) this.#metadata.set("authorization", `Bearer ${token}`);
  }

  /** Rejects if the call fails. It is safe to repeat. */
  call(method, request) {
    const options = { deadline: Date.now() + 30_000 };
    return promisify(this.#client[method]).call(this.#client, request, this.#metadata, options);
  }

  close() {
    this.#client.close();
  }
}
