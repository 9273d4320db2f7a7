import { CommanderError, type Command } from "commander";

/** Runs the command of an npm script. Bad input or usage exits with 2. */
export async function runScript(command: Command): Promise<void> {
  try {
    await command.exitOverride().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else if (error instanceof Error && error.name === "InputError") {
      console.error(error.message);
      process.exitCode = 2;
    } else throw error;
  }
}
