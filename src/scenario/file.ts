import { decodeText } from './decode-text';
import type { Scenario } from './document';
import { InputError } from './input-error';
import { readJson, writeJson } from './json';
import { LIMITS } from './limits';
import { checkScenario } from './schema';

/** For a host that knows the size of a file before it reads it. */
export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.documentBytes) {
    throw InputError.at([], `The file is larger than the limit of ${LIMITS.documentBytes / 1e6} MB.`);
  }
}

export function readScenarioFile(content: Uint8Array | string): Scenario {
  checkFileSize(content.length);
  const text = decodeText(content);
  if (text.trim() === '') throw InputError.at([], 'The file is empty.');
  const scenario = checkScenario(readJson(plainBlanks(withoutFence(text))));
  refuseSwallowedCommands(scenario);
  return scenario;
}

/** In JSON, "\nu" is a line break and a u, which would quietly turn a viscosity into the control. */
function refuseSwallowedCommands({ problem, starts }: Scenario): void {
  const written = JSON.stringify([problem, starts]);
  const command = /(?<!\\)\\(?:nu|beta|rho|right|tau|theta|tanh?|times|t?frac)(?![a-z])/.exec(written)?.[0];
  if (command)
    throw InputError.at(['problem'], `In a file, a backslash must be doubled: write \\${command}.`);
}

/** A scenario copied from Markdown may bring its code fence along. The lines keep their numbers. */
function withoutFence(text: string): string {
  return text.replace(/^```\w*[ \t]*$/gm, '');
}

/** Text copied from a web page or a mail is often indented with non-breaking spaces. */
function plainBlanks(text: string): string {
  let isQuoted = false;
  return text.replace(/\\.|["\n\u00a0\u2000-\u200b\u202f\u3000]/g, (match) => {
    if (match === '"' || match === '\n') isQuoted = match === '"' && !isQuoted;
    else if (!isQuoted && match.length === 1) return ' ';
    return match;
  });
}

export function writeScenarioFile(scenario: Scenario): string {
  return `${writeJson(scenario)}\n`;
}
