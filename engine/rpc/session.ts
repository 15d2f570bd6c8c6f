import {
  createJSONRPCErrorResponse,
  createJSONRPCNotification,
  createJSONRPCSuccessResponse,
  isJSONRPCID,
  JSONRPCErrorCode,
  type JSONRPCID,
  type JSONRPCRequest,
  type JSONRPCResponse,
  JSONRPCServer,
} from "json-rpc-2.0";
import { LIMITS } from "../../schemas/limits.js";
import { toBase64 } from "../core/bytes.js";
import { badInput, type ErrorKind, toLayerwrightError } from "../core/errors.js";
import { sum } from "../core/lists.js";
import { formatBytes, suggest } from "../core/words.js";
import { openRpcDocument } from "../describe/openrpc.js";
import type { Progress } from "../jobs/job.js";
import { pathsAreLongerThan } from "../jobs/lazy-paths.js";
import type { FileReader } from "../jobs/prepare.js";
import { runJob } from "../jobs/run.js";
import { METHOD_NAMES } from "../methods.js";
import { packGcode } from "./pack.js";

const ERROR_CODES: Record<ErrorKind, number> = {
  badInput: JSONRPCErrorCode.InvalidParams,
  noPlan: -32001,
  // As in the Language Server Protocol, where `$/cancel` and `$/progress` come from.
  cancelled: -32800,
  internal: JSONRPCErrorCode.InternalError,
};

const refusePaths: FileReader = async (_name, path) => {
  throw badInput(
    path,
    'the engine reads no paths over RPC. Send the content, as {"name": ..., "base64": ...}; in Python, use input_file(PATH).',
  );
};

/** One client's conversation, over any transport that carries whole messages. */
export class Session {
  private readonly server = new JSONRPCServer({ errorListener: () => {} });
  private readonly jobs = new Map<JSONRPCID, Record<"cancel" | "finish", AbortController>>();

  constructor(
    private readonly sendText: (text: string) => void,
    readonly messageLimit: number = LIMITS.messageBytes.value,
  ) {
    for (const name of METHOD_NAMES) this.server.addMethodAdvanced(name, (request) => this.runJob(request));
    this.server.addMethod("rpc.discover", openRpcDocument);
    this.server.addMethod("$/cancel", (params) =>
      this.jobs.get(params?.id)?.[params.keepBest === true ? "finish" : "cancel"].abort(),
    );
    this.server.handleMethodNotFound = async ({ id, method }) => {
      const message = `There is no method ${JSON.stringify(method)}. ${suggest(method, METHOD_NAMES)}`;
      return id === undefined ? null : createJSONRPCErrorResponse(id, JSONRPCErrorCode.MethodNotFound, message);
    };
  }

  /** Resolves when the message has been answered. */
  async receive(text: string): Promise<void> {
    let message: unknown;
    try {
      message = JSON.parse(text);
    } catch (error) {
      return this.send(
        createJSONRPCErrorResponse(
          null,
          JSONRPCErrorCode.ParseError,
          `The message is not JSON: ${(error as Error).message}.`,
        ),
      );
    }
    // The library fails on a null in a batch and unwraps a batch of one, so it gets one request at a time.
    const batch = Array.isArray(message) && message.length > 0 ? message : undefined;
    const answers = (await Promise.all((batch ?? [message]).map((request) => this.answer(request)))).filter(
      (answer) => answer !== null,
    );
    if (answers.length === 0) return;
    let room = this.messageLimit;
    const texts = answers.map((answer) => {
      const whole = JSON.stringify(answer);
      const text = answer.error || Buffer.byteLength(whole) < room ? whole : JSON.stringify(this.tooLarge(answer.id));
      room -= Buffer.byteLength(text) + 1;
      return text;
    });
    this.sendText(batch ? `[${texts.join()}]` : texts[0]);
  }

  /** For a transport to call in place of `receive`, when it drops a message that is past the limit. */
  refuseOversized(): void {
    const message = `The message is larger than the limit of ${formatBytes(this.messageLimit)}. Send large files gzipped, named .gz.`;
    this.send(createJSONRPCErrorResponse(null, JSONRPCErrorCode.InvalidRequest, message));
  }

  /** The client has gone, so its jobs stop. */
  close(): void {
    for (const job of this.jobs.values()) job.cancel.abort();
  }

  private async answer(message: unknown): Promise<JSONRPCResponse | null> {
    const { jsonrpc, method, id = null } = Object(message);
    if (jsonrpc === "2.0" && typeof method === "string" && isJSONRPCID(id))
      return this.server.receive(message as JSONRPCRequest);
    const expected = 'A request is {"jsonrpc": "2.0", "id": ..., "method": ..., "params": {...}}.';
    return createJSONRPCErrorResponse(isJSONRPCID(id) ? id : null, JSONRPCErrorCode.InvalidRequest, expected);
  }

  private async runJob({ id, method, params = {} }: JSONRPCRequest): Promise<JSONRPCResponse | null> {
    // A job has no effect but its answer, and a notification gets none.
    if (id === undefined) return null;
    if (this.jobs.has(id)) {
      return createJSONRPCErrorResponse(
        id,
        JSONRPCErrorCode.InvalidRequest,
        "A running job has this id. Give each request its own.",
      );
    }
    const job = { cancel: new AbortController(), finish: new AbortController() };
    this.jobs.set(id, job);
    try {
      const onProgress = (progress: Progress) =>
        this.send(createJSONRPCNotification("$/progress", { id, ...progress }));
      const outcome = await runJob(method, params, refusePaths, {
        signal: job.cancel.signal,
        finish: job.finish.signal,
        onProgress,
      });
      if (pathsAreLongerThan(this.messageLimit, outcome.result)) return this.tooLarge(id, "pathFormat");
      const files = await packGcode(outcome);
      // Checked before encoding as well, since a string cannot grow much past the limit.
      if ((4 / 3) * sum(Object.values(files).map(({ length }) => length)) > this.messageLimit) return this.tooLarge(id);
      const encoded = Object.entries(files).map(([name, bytes]) => [name, toBase64(bytes)]);
      return createJSONRPCSuccessResponse(id, { ...outcome.result, files: Object.fromEntries(encoded) });
    } catch (thrown) {
      const { kind, message, path } = toLayerwrightError(thrown);
      return createJSONRPCErrorResponse(id, ERROR_CODES[kind], message, { kind, path });
    } finally {
      this.jobs.delete(id);
    }
  }

  private tooLarge(id: JSONRPCID, path: "outputs" | "pathFormat" = "outputs"): JSONRPCResponse {
    const remedy = path === "outputs" ? "Ask for fewer files." : 'Ask for "binary".';
    const message = `${path}: the result is larger than the limit of ${formatBytes(this.messageLimit)}. ${remedy}`;
    return createJSONRPCErrorResponse(id, ERROR_CODES.badInput, message, { kind: "badInput", path });
  }

  private send(message: object): void {
    this.sendText(JSON.stringify(message));
  }
}
