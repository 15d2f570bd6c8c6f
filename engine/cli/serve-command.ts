import { isIP } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import { badInput } from "../core/errors.js";
import { VERSION } from "../core/version.js";
import { numberUpTo } from "./flags.js";
import { HELP } from "./help.js";
import { interruption } from "./interruption.js";

/** Node takes an empty host to mean every address, which an unset shell variable must not bring about. */
function ipAddress(text: string): string {
  if (isIP(text)) return text;
  throw new InvalidArgumentError("Give one of this computer's IP addresses, or 0.0.0.0 for all of them.");
}

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("answer JSON-RPC, for the Python client and other programs")
    .addOption(
      new Option("--stdio", "speak one JSON message per line, instead of listening").conflicts(["host", "tokenFile"]),
    )
    .option("--port <number>", "the port (default: a free one)", numberUpTo(65535, true))
    .option("--token-file <file>", "keep the token in this file across restarts; it is made if need be")
    .option("--host <address>", "listen on this IP address, not encrypted (default: loopback only)", ipAddress)
    .option("--idle-exit <seconds>", "stop after this long without a client", numberUpTo(1e6))
    .option("--expect-version <version>", "refuse to start if this engine is of another version")
    .addHelpText("after", HELP.serve)
    .action(async ({ stdio, host, port = 0, tokenFile, idleExit, expectVersion = VERSION }) => {
      if (expectVersion !== VERSION) {
        throw badInput(
          [],
          `the engine at ${process.argv[1]} is version ${VERSION}, and its client is ${expectVersion}. ` +
            "Install the plugin or the Python package that came with this engine.",
        );
      }
      if (stdio) return (await import("../rpc/stdio.js")).serveStreams(process.stdin, process.stdout);
      if (host && tokenFile === undefined)
        throw badInput([], "--host needs --token-file, for the token that other computers are to give.");
      const { serve } = await import("../rpc/serve.js");
      await serve({ host, port, tokenFile, idleExit, signal: interruption(), log: console.error });
    });
}
