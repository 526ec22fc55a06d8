import type { CaseResult } from './run-scenario';

export const JUNIT_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="geocast hil"';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\n': '&#10;' };

/** XML 1.0 has no way to hold most control characters. */
function escaped(text: string): string {
  return text.replace(/[&<>"\n]|[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? '\ufffd');
}

const seconds = (results: CaseResult[]): string => (results.reduce((sum, { ms }) => sum + ms, 0) / 1000).toFixed(3);

function totals(results: CaseResult[]): string {
  const count = (outcome: CaseResult['outcome']): number => results.filter((each) => each.outcome === outcome).length;
  return `tests="${results.length}" failures="${count('fail')}" errors="${count('error')}" skipped="${count('skip')}"`;
}

function testCase(result: CaseResult): string {
  const { scenario, name, outcome, detail } = result;
  const start = `    <testcase classname="${escaped(scenario)}" name="${escaped(name)}" time="${seconds([result])}">`;
  const text = escaped(detail);
  const inside = {
    pass: `<system-out>${text}</system-out>`,
    fail: `<failure message="${text}">${text}</failure>`,
    error: `<error message="${text}">${text}</error>`,
    skip: `<skipped message="${text}"/>`,
  }[outcome];
  return `${start}${inside}</testcase>`;
}

/** One test suite a scenario, and one test case a check. */
export function junitXml(results: CaseResult[]): string {
  const suites = [...new Set(results.map(({ scenario }) => scenario))].flatMap((scenario) => {
    const cases = results.filter((result) => result.scenario === scenario);
    const start = `  <testsuite name="${escaped(scenario)}" ${totals(cases)} time="${seconds(cases)}">`;
    return [start, ...cases.map(testCase), '  </testsuite>'];
  });
  const start = `${JUNIT_OPENING} ${totals(results)} time="${seconds(results)}">`;
  return [start, ...suites, '</testsuites>', ''].join('\n');
}
