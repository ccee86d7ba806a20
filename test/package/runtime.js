// What runtimes.test.js runs on each runtime.
import * as vcycle from 'vcycle';
import { runScenarios } from '../browser/site/scenarios.js';

const { bits, method } = await runScenarios(vcycle, { threads: 2 });
console.log(JSON.stringify({ bits, threads: method.threads }));
