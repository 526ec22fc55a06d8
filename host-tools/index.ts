// `geocast`: the mock radio and the testbed, for testing mote applications. What is exported here stays.
import { readScenario as readScenarioFile } from './formats/scenario/read';
import type { Scenario } from './formats/scenario/types';
import type { TestbedOptions } from './simulation/options';

export type * from '../firmware/api';
export { project, unproject } from '../firmware/position/projection';
export { motesWithRadio, type RadioModelOptions } from './simulation/chips/kinds';
export { InputError } from './errors';
export { findEspruino } from './simulation/espruino/binary';
export { type Nrf52MoteOptions, nrf52Motes } from './simulation/nrf52/motes';
export { espruinoMotes } from './simulation/espruino/espruino-mote';
export { type BenchNetwork, type BenchOptions, HilBench } from './deploy/hil/bench';
export { type CaseResult, runScenario } from './deploy/hil/run-scenario';
export { readLayout } from './formats/layout/read-layout';
export { readLinks } from './formats/layout/read-links';
export type { Layout, MeasuredLink, Site } from './formats/layout/types';
export { checkLayout, type CheckOptions, type CheckReport } from './simulation/planning/check';
export type { Interceptor, Medium, MediumFaults } from './simulation/medium';
export type { MoteContext, MoteKind, MoteResources, MoteStatus, RadioCurrents, RunningMote } from './simulation/motes';
export type { TestbedDelivery, TestbedError, TestbedPrint, TestbedReceipt } from './simulation/mote-log';
export type { Pins } from './simulation/virtual/peripherals';
export type { ApplicationError } from './image/application-error';
export type { RadioUse } from './simulation/energy';
export { payloadToText, textToPayload } from './formats/text';
export { readRegionFile } from './formats/region-file';
export type { TestbedOptions } from './simulation/options';
export type { GeocastReport } from './simulation/report';
export type { GeocastOptions } from './simulation/run-geocast';
export { Testbed } from './simulation/testbed';
export { type VirtualMoteOptions, virtualMotes } from './simulation/virtual-mote';
export { readTestbedFile } from './formats/testbed-file/read';
export type { TestbedFile, TestbedMote } from './formats/testbed-file/types';
export type { Trace, TraceEvent, TraceHeader } from './formats/trace/events';
export { readTrace } from './formats/trace/reader';

/** A caller may add to the network what no file can say, such as its kind of mote. */
export const readScenario: (...args: Parameters<typeof readScenarioFile>) => Scenario<TestbedOptions> =
  readScenarioFile;
