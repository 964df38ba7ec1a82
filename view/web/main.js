import {showPolicy} from './policy.js';
import {showStandings} from './standings.js';
import {showSweep} from './sweep.js';

/** @type {PolicyData | StandingsData | SweepData} */
const pageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
if (pageData.kind === 'policy') showPolicy(pageData);
if (pageData.kind === 'standings') showStandings(pageData);
if (pageData.kind === 'sweep') showSweep(pageData);
